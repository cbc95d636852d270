package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptObject;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A request or a response, as far as its headers go. */
interface Message extends ScriptObject {
    Headers headers();

    /** For a change; fails if it could no longer have an effect. */
    default Headers openHeaders() {
        return headers();
    }

    /** Whether the gateway alone decides this header, so that setting it is ignored. */
    default boolean isFraming(String name) {
        return false;
    }

    static <T extends Message> Functions<T> withHeaderMethods(String kind, Class<T> type) {
        return Functions.ofKind(kind, type)
                .query("getHeader", (self, arguments) -> value(self.headers(), arguments.bytes(1)))
                .query("getHeaders", (self, arguments) -> self.headers().all(arguments.bytes(1)))
                .query("iterateHeaders", (self, arguments) -> namesAndValues(self.headers()))
                .action("setHeader", (self, arguments) -> write(self, arguments, true))
                .action("addHeader", (self, arguments) -> write(self, arguments, false))
                .action("removeHeader", (self, arguments) -> self.openHeaders().remove(arguments.bytes(1)));
    }

    private static @Nullable String value(Headers headers, String name) {
        return name.equalsIgnoreCase(SetCookie.HEADER) ? headers.first(name) : headers.joined(name);
    }

    private static List<String> namesAndValues(Headers headers) {
        List<String> flat = new ArrayList<>();
        headers.forEach(line -> Collections.addAll(flat, line.name(), line.value()));
        return flat;
    }

    private static void write(Message message, Arguments arguments, boolean replaces) {
        Headers headers = message.openHeaders();
        String name = arguments.kept(1);
        String value = arguments.kept(2);
        if (!HeaderText.isToken(name)) {
            throw arguments.bad(1, "not a header name");
        }
        if (HeaderText.hasControls(value)) {
            throw arguments.bad(2, "a header cannot have line breaks or other control characters");
        }
        if (!message.isFraming(name)) {
            if (replaces) {
                headers.remove(name);
            }
            headers.add(name, value);
        }
    }
}
