package io.gatehouse.admin.people;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.running.Sessions;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;

/** One session, without its values. */
@Named
@ViewScoped
public class SessionPage extends Page {
    @EJB
    SessionAdmin admin;

    private Sessions.Summary session;

    @PostConstruct
    void load() {
        session = admin.find(Browser.parameter("id"))
                .orElseThrow(() -> new InvalidValueException("That session has ended."));
    }

    public void end() {
        admin.end(session.id());
        done("The session has ended.", Browser.link("sessions"));
    }

    public void endAllOf(String user) {
        admin.endAllOf(user);
        done("All sessions of " + user + " have ended.", Browser.link("sessions"));
    }

    public Sessions.Summary getSession() {
        return session;
    }
}
