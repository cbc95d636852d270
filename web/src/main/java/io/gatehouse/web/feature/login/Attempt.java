package io.gatehouse.web.feature.login;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.Session;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;

/**
 * A login for which the browser has been sent elsewhere. It waits in the session, so only that browser can end it, and once.
 *
 * @param url of the dialogue that it interrupts
 * @param provider empty if it has gone to the login host
 * @param secrets an encoded {@link io.gatehouse.realm.provider.Authorization}, for a provider
 */
record Attempt(String flowId, int stage, String url, String provider, String secrets, long startedAt) {
    static final Duration PATIENCE = Duration.ofMinutes(30);

    private static final int MAX_PER_SESSION = 20;

    /** Returns its id. */
    String keep(LoginSlot slot) {
        slot.session().startingWith(prefix(slot)).entrySet().stream()
                .sorted(Comparator.comparingLong(kept -> -decode(kept.getValue()).startedAt))
                .skip(MAX_PER_SESSION - 1)
                .forEach(oldest -> slot.session().set(oldest.getKey(), null));
        String id = Secrets.randomText(16);
        slot.session()
                .set(
                        prefix(slot) + id,
                        AttributeMap.encode(Map.of(
                                "flow",
                                flowId,
                                "stage",
                                String.valueOf(stage),
                                "url",
                                url,
                                "provider",
                                provider,
                                "secrets",
                                secrets,
                                "started",
                                String.valueOf(startedAt))));
        return id;
    }

    static Optional<Attempt> take(LoginSlot slot, String id, long now) {
        return Optional.ofNullable(slot.session().get(prefix(slot) + id))
                .filter(any -> slot.session().replace(prefix(slot) + id, null))
                .map(Attempt::decode)
                .filter(attempt -> now - attempt.startedAt <= PATIENCE.toSeconds());
    }

    /** For whichever login of the session. */
    static Optional<Attempt> waitingIn(Session session, String id) {
        return session.startingWith("@attempt/").entrySet().stream()
                .filter(kept -> kept.getKey().endsWith("/" + id))
                .findFirst()
                .map(kept -> decode(kept.getValue()));
    }

    private static Attempt decode(String text) {
        Login values = new Login(AttributeMap.decode(text));
        return new Attempt(
                values.text("flow"),
                (int) values.number("stage"),
                values.text("url"),
                values.text("provider"),
                values.text("secrets"),
                values.number("started"));
    }

    private static String prefix(LoginSlot slot) {
        return slot.attribute("attempt") + "/";
    }

    @Override
    public String toString() {
        return "an attempt at stage " + stage;
    }
}
