package io.gatehouse.admin.people;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.ejb.admin.SessionAdmin;
import io.gatehouse.ejb.running.Sessions;
import jakarta.annotation.PostConstruct;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;

/** The latest sessions, of all users or of some. */
@Named
@ViewScoped
public class SessionsPage extends Page {
    private static final int STEP = 50;
    private static final int MOST = 500;

    @EJB
    SessionAdmin admin;

    private List<Sessions.Summary> sessions = List.of();
    private long total;
    private int limit;

    @PostConstruct
    void load() {
        limit = Math.max(1, Math.min(MOST, Browser.number("limit", STEP)));
        sessions = admin.search(Browser.parameter("q"), limit);
        total = admin.count();
    }

    /** The limit that shows more; 0 if there is none. */
    public int getLonger() {
        return sessions.size() == limit && limit < MOST ? MOST : 0;
    }

    public void end(String id) {
        admin.end(id);
        done("The session has ended.");
    }

    public List<Sessions.Summary> getSessions() {
        return sessions;
    }

    public long getTotal() {
        return total;
    }

    public int getLimit() {
        return limit;
    }
}
