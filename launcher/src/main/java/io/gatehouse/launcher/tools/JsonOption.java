package io.gatehouse.launcher.tools;

import io.gatehouse.launcher.Terminal;
import jakarta.json.Json;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Option;

/** {@code --json}, for a command that lists or checks. */
public final class JsonOption {
    @Option(names = "--json", description = "Prints one JSON object, for programs.")
    boolean wanted;

    /** Prints the object if that is wanted, and else has {@code forPeople} print. */
    void print(Terminal terminal, Map<String, ?> members, Runnable forPeople) {
        if (wanted) {
            terminal.out()
                    .println(Json.createObjectBuilder(new TreeMap<String, Object>(members))
                            .add("format", 1)
                            .build());
        } else {
            forPeople.run();
        }
    }
}
