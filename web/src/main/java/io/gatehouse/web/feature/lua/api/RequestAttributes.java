package io.gatehouse.web.feature.lua.api;

import io.gatehouse.config.condition.Source;
import io.gatehouse.http.HeaderText;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.lua.engine.Arguments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The attributes of a request, which are also the ENV values that the gateway does not work out itself. */
record RequestAttributes(Exchange exchange) {
    /** The gateway and the server keep their own state under such names. */
    private static final Pattern RESERVED =
            Pattern.compile("(io|jakarta|javax|org|com\\.sun|fish)\\..*", Pattern.DOTALL);

    /** Without an attribute of that name, one of the bcx values that the gateway works out, or a value of the login. */
    @Nullable
    Object get(String name) {
        Object value = RESERVED.matcher(name).matches() ? null : exchange.attribute(name);
        if (value == null) {
            return Scalar.bytesOf(exchange.value(name.startsWith("bcx.") ? Source.ENV : Source.AUTH, name));
        }
        if (value instanceof Scalar scalar) {
            return scalar.toLua();
        }
        if (value instanceof String text) {
            return HeaderText.fromText(text);
        }
        return value instanceof Boolean || value instanceof Long || value instanceof Integer || value instanceof Double
                ? value
                : null;
    }

    List<Object> namesAndValues() {
        List<Object> flat = new ArrayList<>();
        for (String name : exchange.attributeNames()) {
            Optional.ofNullable(get(name))
                    .ifPresent(value -> Collections.addAll(flat, HeaderText.fromText(name), value));
        }
        return flat;
    }

    void set(Arguments arguments) {
        if (arguments.isScalar(2)) {
            Object value = arguments.scalar(2);
            put(ownName(arguments), value instanceof String ? arguments.kept(2) : value);
        }
    }

    void remove(Arguments arguments) {
        put(ownName(arguments), null);
    }

    void setEnv(Arguments arguments) {
        String name = ownName(arguments);
        String value = arguments.kept(2);
        put(name, value);
        if (!Scalar.of(value).text().equals(exchange.value(Source.ENV, name))) {
            put(name, null);
            throw arguments.bad(1, "the gateway works out " + name + " itself");
        }
    }

    /** Text, numbers and booleans are stored as what a filter in Java expects. */
    private void put(String name, @Nullable Object value) {
        if (value instanceof String) {
            Scalar scalar = Scalar.of(value);
            exchange.setAttribute(name, scalar.type() == Scalar.Type.TEXT ? scalar.text() : scalar);
        } else {
            exchange.setAttribute(name, value);
        }
    }

    private static String ownName(Arguments arguments) {
        String name = HeaderText.toText(arguments.kept(1));
        if (RESERVED.matcher(name).matches()) {
            throw arguments.bad(1, "this name belongs to the gateway or the server");
        }
        return name;
    }
}
