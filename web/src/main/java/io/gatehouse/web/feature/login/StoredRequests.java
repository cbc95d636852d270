package io.gatehouse.web.feature.login;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Clock;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** Keeps a submission across a login, and sends it on exactly once. */
final class StoredRequests {
    /** In place of an id: there was a submission, and it is gone. */
    static final String LOST = "lost";

    static final Parameter<Boolean> ENABLED = Parameter.of(
                    "StoreInterceptedRequest",
                    ValueTypes.BOOLEAN,
                    "Keeps a submission from this site and sends it on after the login.")
            .byDefault("true");
    static final Parameter<Long> MAX_SIZE = Parameter.of(
                    "StoreInterceptedRequest.MaxSize", ValueTypes.bytes(0, 1 << 20), "The largest body that is kept.")
            .byDefault("65536");
    static final Parameter<String> FALLBACK = Parameter.of(
            "StoreInterceptedRequest.FallbackURI", Redirects.TARGET, "Where the user goes if it could not be kept.");

    private static final int MAX_PER_SESSION = 3;
    private static final int MAX_HEAD_BYTES = 16_384;
    private static final int KEEP_SECONDS = 1800;
    private static final int REPLAY_SECONDS = 60;

    private final boolean enabled;
    private final int maxBytes;
    private final Predicate<Exchange> leadsToFallback;
    private final Registry registry;
    private final Clock clock;

    StoredRequests(Setup setup) {
        enabled = setup.get(ENABLED);
        maxBytes = setup.get(MAX_SIZE).intValue();
        registry = setup.registry();
        Settings settings = setup.settings();
        leadsToFallback = exchange -> settings.isSet(FALLBACK)
                && settings.get(ReturnAddress.SEALED).value(exchange)
                && settings.get(DialogueParameters.INTERCEPTION).value(exchange)
                        == DialogueParameters.Interception.NEVER;
        clock = setup.services().clock();
    }

    /** The id under which the request is kept, or {@link #LOST}. Another site's submission is never kept. */
    String store(Exchange exchange, LoginRequest request, LoginSlot slot) {
        if (!enabled
                || request.isCrossOrigin()
                || !exchange.body().fitsIn(leadsToFallback.test(exchange) ? 1 : maxBytes)) {
            return LOST;
        }
        StoredRequest stored = StoredRequest.of(exchange, registry, maxBytes, now());
        String encoded = stored.encode();
        if (encoded.length() > stored.body().length() + MAX_HEAD_BYTES) {
            return LOST;
        }
        slot.session().startingWith(prefix(slot)).entrySet().stream()
                .sorted(Comparator.comparingLong(
                        kept -> -StoredRequest.decode(kept.getValue()).storedAt()))
                .skip(MAX_PER_SESSION - 1)
                .forEach(oldest -> slot.session().set(oldest.getKey(), null));
        String id = Secrets.randomText(12);
        slot.session().set(prefix(slot) + id, encoded);
        return id;
    }

    /** The request of this tab. Those of all other tabs are dropped: the user may no longer want them. */
    Optional<StoredRequest> takeOnly(Optional<String> id, LoginSlot slot, String address) {
        Map<String, String> all = slot.session().startingWith(prefix(slot));
        all.keySet().forEach(name -> slot.session().set(name, null));
        return id.map(given -> all.get(prefix(slot) + given))
                .map(StoredRequest::decode)
                .filter(stored -> stored.target().equals(address) && now() - stored.storedAt() <= KEEP_SECONDS);
    }

    /** Has the GET that follows the final redirect turned into the stored request. */
    void prepareReplay(StoredRequest stored, LoginSlot slot) {
        slot.session()
                .set(
                        slot.attribute("replay"),
                        new StoredRequest(stored.method(), stored.target(), stored.headers(), stored.body(), now())
                                .encode());
    }

    void replayIfDue(Exchange exchange, LoginSlot slot) {
        String attribute = slot.attribute("replay");
        String waiting = slot.session().get(attribute);
        if (waiting == null) {
            return;
        }
        StoredRequest stored = StoredRequest.decode(waiting);
        if (now() - stored.storedAt() > REPLAY_SECONDS) {
            slot.session().set(attribute, null);
        } else if (exchange.method().equals("GET")
                && isSameAddress(stored, exchange)
                && slot.session().replace(attribute, null)) {
            stored.replayIn(exchange);
        }
    }

    private static boolean isSameAddress(StoredRequest stored, Exchange exchange) {
        return stored.target().equals(StoredRequest.address(exchange, exchange.target()));
    }

    private static String prefix(LoginSlot slot) {
        return slot.attribute("stored") + "/";
    }

    private long now() {
        return clock.millis() / 1000;
    }
}
