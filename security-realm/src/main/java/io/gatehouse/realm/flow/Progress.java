package io.gatehouse.realm.flow;

import java.util.Map;
import java.util.Optional;

/** How far a flow has come. {@code stage} counts the stages that have passed. */
public record Progress(int stage, Optional<String> user, Map<String, String> notes, Map<String, String> outputs) {

    public static Progress start(Optional<String> user) {
        return new Progress(0, user, Map.of(), Map.of());
    }

    @Override
    public String toString() {
        return "stage " + stage;
    }
}
