package io.gatehouse.web.core.console;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.session.StoredSession;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** What the feature that logs people in tells the console. {@code servlets} are those of one context. */
public interface Logins {
    List<Sessions.Login> in(StoredSession session);

    /** The marks of this user's sessions, in any realm. */
    Set<Long> ownersOf(String user, List<Object> servlets);

    /** {@code user} is empty for somebody who is not logged in. */
    AccessCheck accessCheck(String user, boolean secure, List<Object> servlets);

    /** What the login and role filters of one chain would say to a user who has just logged in. */
    interface AccessCheck {
        /** To be asked in the order of the chain. Nothing for a filter of another kind. */
        Optional<Forecast.Step> at(ComponentConfig filter);

        boolean endsAtLoginPage();
    }
}
