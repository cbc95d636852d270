package io.gatehouse.admin.mapping;

import io.gatehouse.config.diagnostic.InvalidValueException;

/** The names that the console gives to new filters and servlets. */
public final class ComponentNames {

    private ComponentNames() {}

    public static String checked(String typed) {
        if (!typed.strip().matches("[\\p{L}\\p{N}][\\p{L}\\p{N} ._-]{0,59}")) {
            throw new InvalidValueException(
                    "A name has up to 60 letters, digits, spaces, dots, dashes or underscores.");
        }
        return typed.strip();
    }
}
