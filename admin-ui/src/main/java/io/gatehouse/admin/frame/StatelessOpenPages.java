package io.gatehouse.admin.frame;

import jakarta.faces.component.UIViewRoot;
import jakarta.faces.event.PhaseEvent;
import jakarta.faces.event.PhaseId;
import jakarta.faces.event.PhaseListener;
import java.util.Set;

/**
 * Keeps the pages that need no login from making a session. Their template says that they are stateless, but too late:
 * PrimeFaces stores the page's nonce in a session before the template is read.
 */
public class StatelessOpenPages implements PhaseListener {
    private static final long serialVersionUID = 1L;
    private static final Set<String> PAGES = Set.of("/login.xhtml", "/error.xhtml");

    @Override
    public PhaseId getPhaseId() {
        return PhaseId.RESTORE_VIEW;
    }

    @Override
    public void afterPhase(PhaseEvent event) {
        UIViewRoot view = event.getFacesContext().getViewRoot();
        if (view != null && PAGES.contains(view.getViewId())) {
            view.setTransient(true);
        }
    }
}
