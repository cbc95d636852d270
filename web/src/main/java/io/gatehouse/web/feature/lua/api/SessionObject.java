package io.gatehouse.web.feature.lua.api;

import io.gatehouse.config.condition.Source;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import io.gatehouse.web.feature.lua.engine.ScriptObject;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A request's session, or one that has ended and can only be read. */
public sealed interface SessionObject extends ScriptObject {
    int MAX_SECONDS = 400_000_000;

    Functions<SessionObject> METHODS = Functions.ofKind("session", SessionObject.class)
            .query("getId", (self, arguments) -> self.stored().randomPart())
            .query("getAttribute", (self, arguments) -> SessionAttributes.get(self, arguments))
            .query("iterateAttributes", (self, arguments) -> SessionAttributes.namesAndValues(self))
            .action("setAttribute", (self, arguments) -> SessionAttributes.set(self.live(), arguments))
            .action("removeAttribute", (self, arguments) -> SessionAttributes.remove(self.live(), arguments))
            .query("getCreationTime", (self, arguments) -> self.stored().createdAt())
            .query("getTimeToLive", (self, arguments) -> self.timeToLive())
            .query(
                    "getInactiveTimeout",
                    (self, arguments) -> self.stored().timeouts().inactive())
            .query(
                    "getMaxLifetime",
                    (self, arguments) -> self.stored().timeouts().lifetime())
            .action(
                    "setInactiveTimeout",
                    (self, arguments) -> self.live()
                            .changeTimeouts(new Timeouts(
                                    seconds(arguments), self.stored().timeouts().lifetime())))
            .action(
                    "setMaxLifetime",
                    (self, arguments) -> self.live()
                            .changeTimeouts(
                                    new Timeouts(self.stored().timeouts().inactive(), seconds(arguments))))
            .action("invalidate", (self, arguments) -> self.live().end())
            .action("renegotiate", (self, arguments) -> self.withCookie().renewIdentification());

    StoredSession stored();

    /** All of them, the gateway's own too. */
    Map<String, String> attributes();

    @Nullable
    String attribute(String name);

    @Nullable
    String loginValue(String name);

    long timeToLive();

    default Session live() {
        throw new ScriptError("the session has ended, and can only be read");
    }

    /** For a change of which the client must hear. */
    default Session withCookie() {
        return live();
    }

    @Override
    default String kind() {
        return METHODS.name();
    }

    private static long seconds(Arguments arguments) {
        return arguments.integer(1, 1, MAX_SECONDS);
    }

    /** Null if there is none, or this request cannot have one. */
    static @Nullable SessionObject of(RequestObject request, boolean create) {
        Optional<Session> session = Session.of(request.exchange());
        if (session.isEmpty() && create) {
            throw new ScriptError("a session filter must run before the script that makes a session");
        }
        return session.map(found -> new Live(request, found))
                .filter(live -> live.session.exists()
                        || ((create || live.session.willExist())
                                && live.withCookie().ensure().isPresent()))
                .orElse(null);
    }

    record Live(RequestObject request, Session session) implements SessionObject {
        @Override
        public Session live() {
            request.exchange();
            return session;
        }

        @Override
        public Session withCookie() {
            if (request.exchange().reply().hasLeft()) {
                throw new ScriptError("the response's headers have been sent, so the client cannot get a cookie");
            }
            return session;
        }

        @Override
        public StoredSession stored() {
            return live().stored().orElseThrow(() -> new ScriptError("the session has ended"));
        }

        @Override
        public Map<String, String> attributes() {
            return live().startingWith("");
        }

        @Override
        public @Nullable String attribute(String name) {
            return live().get(name);
        }

        @Override
        public @Nullable String loginValue(String name) {
            return request.exchange().value(Source.AUTH, name);
        }

        @Override
        public long timeToLive() {
            StoredSession stored = stored();
            long end = Math.min(
                    stored.lastAccess() + stored.timeouts().inactive(),
                    stored.createdAt() + stored.timeouts().lifetime());
            return Math.max(0, end - session.now());
        }
    }

    record Ended(StoredSession stored) implements SessionObject {
        @Override
        public Map<String, String> attributes() {
            return stored.attributes();
        }

        @Override
        public @Nullable String attribute(String name) {
            return stored.attributes().get(name);
        }

        @Override
        public @Nullable String loginValue(String name) {
            return LoginAttributes.value(stored.attributes(), name);
        }

        @Override
        public long timeToLive() {
            return 0;
        }
    }
}
