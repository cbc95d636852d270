package io.gatehouse.web.feature.csrf;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.SessionMark;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes and checks ids. An id is a MAC of the session and its user, so nothing is stored and parallel requests cannot
 * collide. It starts with a format letter; one that expires also has its time and a random part.
 */
record CsrfIds(SealingKey key, Optional<Duration> lifetime, Clock clock) {
    private static final Pattern EXPIRING = Pattern.compile("(b([0-9a-z]{1,10})\\.[\\w-]{12}\\.)[\\w-]+");

    /** Makes the session if there is none. */
    Optional<String> issue(Exchange exchange) {
        String start = lifetime.map(any -> "b" + Long.toString(clock.millis(), 36) + "." + Secrets.randomText(9) + ".")
                .orElse("a");
        return SessionMark.ofLogin(exchange, true).map(session -> id(start, session));
    }

    boolean isValid(String id, Exchange exchange) {
        Matcher expiring = EXPIRING.matcher(id);
        if (lifetime.isPresent()
                && !(expiring.matches()
                        && clock.millis() - Long.parseLong(expiring.group(2), 36)
                                <= lifetime.get().toMillis())) {
            return false;
        }
        String start = expiring.matches() ? expiring.group(1) : "a";
        return SessionMark.ofLogin(exchange, false)
                .filter(session -> MessageDigest.isEqual(id(start, session).getBytes(UTF_8), id.getBytes(UTF_8)))
                .isPresent();
    }

    private String id(String start, String session) {
        return start + Secrets.text(Arrays.copyOf(key.hash("csrf\n" + start + "\n" + session), 18));
    }
}
