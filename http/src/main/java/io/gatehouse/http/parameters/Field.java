package io.gatehouse.http.parameters;

import io.gatehouse.http.Refusal;
import java.util.List;

/** One request parameter. The value of a file is its name. */
public record Field(String name, String value, boolean isFile) {
    public static final int MAX_COUNT = 10_000;

    public Field(String name, String value) {
        this(name, value, false);
    }

    static void add(List<Field> fields, String name, String value) {
        add(fields, new Field(name, value));
    }

    /** Refuses a request that has too many. */
    static void add(List<Field> fields, Field field) {
        if (fields.size() >= MAX_COUNT) {
            throw new Refusal(413, "The request has more than " + MAX_COUNT + " parameters.");
        }
        fields.add(field);
    }

    @Override
    public String toString() {
        return name;
    }
}
