package io.gatehouse.web.login;

import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.session.AttributeMap;
import io.gatehouse.web.session.SessionWatch;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;

/** Tells of a session what the console may show: who is logged in, and no value that could be a secret. */
public final class SessionSummaries {

    private SessionSummaries() {}

    public static Sessions.Summary of(StoredSession session) {
        Map<String, String> attributes = new TreeMap<>(session.attributes());
        return new Sessions.Summary(
                session.id(),
                attributes.entrySet().stream()
                        .filter(attribute -> attribute.getKey().startsWith(SessionWatch.LOGIN_PREFIX))
                        .map(attribute -> new Login(AttributeMap.decode(attribute.getValue())))
                        .map(login -> new Sessions.Login(
                                login.user(),
                                login.text(Login.REALM),
                                login.level(),
                                login.list(Login.ROLES).stream().sorted().toList()))
                        .toList(),
                Instant.ofEpochSecond(session.createdAt()),
                Instant.ofEpochSecond(session.lastAccess()),
                Instant.ofEpochSecond(Math.min(
                        session.lastAccess() + session.timeouts().inactive(),
                        session.createdAt() + session.timeouts().lifetime())),
                attributes.entrySet().stream()
                        .map(attribute -> new Sessions.Attribute(
                                attribute.getKey(), attribute.getValue().length()))
                        .toList());
    }
}
