package io.gatehouse.admin.frame;

import jakarta.annotation.PostConstruct;
import jakarta.faces.application.ViewExpiredException;
import jakarta.faces.context.FacesContext;
import jakarta.inject.Inject;
import jakarta.servlet.http.HttpServletRequest;
import java.io.Serializable;

/** The state behind one page. An action that succeeds leads to a fresh page, so that reloading repeats nothing. */
public abstract class Page implements Serializable {
    private static final long serialVersionUID = 1L;

    @Inject
    Notices notices;

    private String self = "";

    @PostConstruct
    void opened() {
        if (FacesContext.getCurrentInstance().isPostback()) {
            // Made anew without its address, the page would act on something other than what its form showed.
            throw new ViewExpiredException();
        }
        HttpServletRequest request = Browser.request();
        self = request.getRequestURI().substring(request.getContextPath().length() + 1)
                + (request.getQueryString() == null ? "" : "?" + request.getQueryString());
    }

    protected void notice(String notice) {
        notices.add(notice);
    }

    protected void done(String notice) {
        done(notice, self);
    }

    protected void done(String notice, String next) {
        notices.add(notice);
        Browser.goTo(next);
    }
}
