package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.users.User;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds and ends the sessions of the gateway's users. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed(AdminBean.ADMIN)
public class SessionAdmin extends AdminBean {
    public static final int MOST_USERS = 500;

    @RolesAllowed({ADMIN, AUDITOR})
    public long count() {
        return gateway().sessions().count();
    }

    /** A session holds only a hash of its user's name, so a part of a name is looked up among the users first. */
    @RolesAllowed({ADMIN, AUDITOR})
    public List<Sessions.Summary> search(String text, int limit) {
        Set<String> users = new HashSet<>();
        if (!text.isBlank()) {
            users.add(User.normalise(text));
            new UserDirectory(database().pool())
                    .search(User.normalise(text), "", 0, MOST_USERS)
                    .forEach(account -> users.add(account.name()));
        }
        return gateway().sessions().latest(users, limit);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public List<Sessions.Summary> of(String user, int limit) {
        return gateway().sessions().latest(Set.of(user), limit);
    }

    @RolesAllowed({ADMIN, AUDITOR})
    public Optional<Sessions.Summary> find(String id) {
        return gateway().sessions().find(id);
    }

    public void end(String id) {
        Sessions.Summary session =
                find(id).orElseThrow(() -> new InvalidValueException("That session has ended already."));
        gateway().sessions().end(id);
        audit(
                "Ended a session",
                session.logins().stream().map(Sessions.Login::user).distinct().collect(Collectors.joining(", ")),
                "Begun at " + session.created());
    }

    public void endAllOf(String user) {
        gateway().sessions().endAllOf(user);
        audit("Ended all sessions of a user", user, "");
    }
}
