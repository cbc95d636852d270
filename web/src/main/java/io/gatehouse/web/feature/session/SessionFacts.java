package io.gatehouse.web.feature.session;

import io.gatehouse.config.condition.Source;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import org.jspecify.annotations.Nullable;

/** What conditions and scripts may read of a session. */
final class SessionFacts {
    private SessionFacts() {}

    /** The SESSION source. {@code @id} is a name for the session that gives no access to it. */
    static @Nullable String of(Session session, Exchange exchange, String name) {
        if (name.equals("@id") || name.equals("@id.create")) {
            return (name.equals("@id") ? session.stored() : session.ensure())
                    .map(StoredSession::randomPart)
                    .orElse(null);
        }
        String value = name.startsWith("@") ? null : session.get(name);
        return value != null ? value : exchange.value(Source.AUTH, name);
    }
}
