package io.gatehouse.ejb.identity;

import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.grants.OneTimeValues;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Logins at a provider that an administrator only tries. They come back to the public address that the provider knows,
 * where their answer waits for the console. Nobody is logged in by one.
 */
public record Trials(OneTimeValues waiting) {
    private static final String PREFIX = "try.";
    private static final Duration PATIENCE = Duration.ofMinutes(15);

    /** {@code state} goes to the provider; with {@code key} the console fetches the answer. */
    public record Begun(String state, String key) {}

    public Begun begin() {
        String key = Secrets.randomText(18);
        return new Begun(waiting.keep(PREFIX + Secrets.randomText(18), key, PATIENCE), key);
    }

    /** False if the state is no trial's. {@code fields} is the answer's query or form. */
    public boolean takes(String state, String fields) {
        return state.startsWith(PREFIX)
                && waiting.take(state)
                        .map(key -> waiting.keep(key, fields, PATIENCE))
                        .isPresent();
    }

    public Optional<Map<String, String>> answer(Begun trial) {
        return waiting.take(trial.key)
                .map(fields -> UrlEncoded.parse(fields).stream()
                        .collect(Collectors.toMap(Field::name, Field::value, (first, second) -> first)));
    }
}
