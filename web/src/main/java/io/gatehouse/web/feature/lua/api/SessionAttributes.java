package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.HeaderText;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.lua.engine.Arguments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Scripts' values in a session. Each is stored as text, which conditions and delegation rules can read. One that is
 * not text has a second attribute with its type.
 */
final class SessionAttributes {
    private static final String TYPED = "@lua.typed/";
    private static final int MAX_NAME_LENGTH = StoredSession.MAX_NAME_LENGTH - TYPED.length();

    private SessionAttributes() {}

    static @Nullable Object get(SessionObject session, Arguments arguments) {
        String name = name(arguments);
        String text = session.attribute(name);
        return text == null ? Scalar.bytesOf(session.loginValue(name)) : restore(session, name, text);
    }

    static List<Object> namesAndValues(SessionObject session) {
        List<Object> flat = new ArrayList<>();
        new TreeMap<>(session.attributes()).forEach((name, text) -> {
            if (!name.startsWith("@")) {
                Collections.addAll(flat, HeaderText.fromText(name), restore(session, name, text));
            }
        });
        return flat;
    }

    /** Parallel requests may have left the two attributes at odds; then the text is what counts. */
    private static Object restore(SessionObject session, String name, String text) {
        return Optional.ofNullable(session.attribute(TYPED + name))
                .map(Scalar::decode)
                .filter(typed -> typed.text().equals(text))
                .orElse(new Scalar(Scalar.Type.TEXT, text))
                .toLua();
    }

    static void set(Session session, Arguments arguments) {
        if (arguments.isScalar(2)) {
            write(session, arguments, Optional.ofNullable(arguments.scalar(2)).map(Scalar::of));
        }
    }

    static void remove(Session session, Arguments arguments) {
        write(session, arguments, Optional.empty());
    }

    private static void write(Session session, Arguments arguments, Optional<Scalar> value) {
        String name = name(arguments);
        // A write takes longer the more are pending, so each counts for more than its bytes.
        arguments
                .budget()
                .hold(4096 + value.map(scalar -> scalar.text().length()).orElse(0));
        session.set(name, value.map(Scalar::text).orElse(null));
        session.set(
                TYPED + name,
                value.filter(scalar -> scalar.type() != Scalar.Type.TEXT)
                        .map(Scalar::encode)
                        .orElse(null));
    }

    private static String name(Arguments arguments) {
        String name = arguments.text(1);
        if (name.isEmpty() || name.startsWith("@") || name.length() > MAX_NAME_LENGTH || name.indexOf(0) >= 0) {
            throw arguments.bad(1, "a name has 1 to " + MAX_NAME_LENGTH + " characters, and does not start with @");
        }
        return name;
    }
}
