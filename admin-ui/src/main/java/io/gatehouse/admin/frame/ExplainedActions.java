package io.gatehouse.admin.frame;

import io.gatehouse.ejb.admin.Fault;
import jakarta.enterprise.inject.spi.CDI;
import jakarta.faces.application.FacesMessage;
import jakarta.faces.context.PartialViewContext;
import jakarta.faces.event.ActionEvent;
import jakarta.faces.event.ActionListener;
import java.util.List;

/** Turns the refusal of an action into a message, and leaves the form as the user has filled it in. */
public final class ExplainedActions implements ActionListener {
    private final ActionListener usual;

    public ExplainedActions(ActionListener usual) {
        this.usual = usual;
    }

    @Override
    public void processAction(ActionEvent event) {
        // Any action may have something to say, or begin a draft. Mojarra forgets a p:autoUpdate after its first use.
        PartialViewContext partial = event.getFacesContext().getPartialViewContext();
        if (partial.isAjaxRequest()) {
            partial.getRenderIds().addAll(List.of("messages", "draftBar"));
        }
        try {
            usual.processAction(event);
        } catch (RuntimeException e) {
            Fault fault = Fault.behind(e).orElseThrow(() -> e);
            Browser.say(FacesMessage.SEVERITY_ERROR, fault.text());
            if (fault.equals(Fault.DENIED)) {
                event.getFacesContext().getExternalContext().setResponseStatus(fault.status());
                CDI.current().select(Frame.class).get().noteDenied();
            }
        }
    }
}
