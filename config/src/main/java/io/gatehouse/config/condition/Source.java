package io.gatehouse.config.condition;

import java.util.Arrays;
import java.util.Optional;

/** Where a value about a request comes from. */
public enum Source {
    HEADER,
    PARAM,
    AUTH,
    ENV,
    SESSION,
    COOKIE,
    CONST,
    RESP;

    static Optional<Source> named(String name) {
        return Arrays.stream(values())
                .filter(source -> source.name().equals(name))
                .findFirst();
    }
}
