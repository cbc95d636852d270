package io.gatehouse.web.http.parameters;

import io.gatehouse.web.http.Refusal;
import java.util.List;

/** One request parameter. */
public record Field(String name, String value) {
    public static final int MAX_COUNT = 10_000;

    /** Adds a field, refusing a request that has too many. */
    static void add(List<Field> fields, String name, String value) {
        if (fields.size() >= MAX_COUNT) {
            throw new Refusal(413, "The request has more than " + MAX_COUNT + " parameters.");
        }
        fields.add(new Field(name, value));
    }

    @Override
    public String toString() {
        return name;
    }
}
