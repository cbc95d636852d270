package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.feature.lua.engine.Arguments;
import org.jspecify.annotations.Nullable;

/** A request that a dispatcher can send. */
interface Outgoing extends Message {
    SideCall toSideCall();

    /** A raw path, perhaps with a query. Without one, the query of {@code present} stays. */
    static RequestTarget withUri(RequestTarget present, Arguments arguments) {
        String[] parts = arguments.kept(1).split("\\?", 2);
        return parse(parts[0], parts.length == 2 ? parts[1] : present.query(), arguments);
    }

    static RequestTarget withPath(RequestTarget present, Arguments arguments) {
        String raw = PercentCoding.encode(arguments.text(1)).replace("%2F", "/").replace("%7E", "~");
        return parse(raw, present.query(), arguments);
    }

    static RequestTarget withQuery(RequestTarget present, Arguments arguments) {
        return parse(present.rawPath(), arguments.isNil(1) ? null : arguments.kept(1), arguments);
    }

    private static RequestTarget parse(String path, @Nullable String query, Arguments arguments) {
        try {
            return RequestTarget.parse(path, query == null || query.isEmpty() ? null : query);
        } catch (Refusal refusal) {
            throw arguments.bad(1, refusal.reason());
        }
    }
}
