package io.gatehouse.web.session;

import io.gatehouse.config.condition.Source;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.http.Exchange;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What conditions and scripts may read of a session. */
public final class SessionFacts {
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

    /** A value of the first login among these attributes that has it, whether or not that login is still good. */
    public static @Nullable String ofLogin(Map<String, String> attributes, String name) {
        return attributes.entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(SessionWatch.LOGIN_PREFIX))
                .flatMap(login ->
                        Stream.ofNullable(AttributeMap.decode(login.getValue()).get(AuthNames.stored(name))))
                .findFirst()
                .orElse(null);
    }
}
