package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.session.AttributeMap;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** Values that travel in a URL, which nobody else can read, change, or use for another purpose. */
record Envelopes(SealingKey key, Clock clock) {
    private static final String END = "@end";

    Envelopes(Setup setup) {
        this(setup.services().keys().sessionKey(), setup.services().clock());
    }

    String seal(String purpose, Map<String, String> values, Duration life) {
        Map<String, String> all = new HashMap<>(values);
        all.put(END, String.valueOf(clock.instant().plus(life).getEpochSecond()));
        return Secrets.text(key.seal(AttributeMap.encode(all).getBytes(UTF_8), "login " + purpose));
    }

    /** Nothing if it is damaged, or its time is over. */
    Optional<Map<String, String>> open(String purpose, String text) {
        return Optional.of(text)
                .filter(given -> given.matches("[\\w-]+") && given.length() % 4 != 1)
                .flatMap(given -> key.open(Base64.getUrlDecoder().decode(given), "login " + purpose))
                .map(plain -> AttributeMap.decode(new String(plain, UTF_8)))
                .filter(values -> clock.instant().getEpochSecond() <= Long.parseLong(values.getOrDefault(END, "0")));
    }
}
