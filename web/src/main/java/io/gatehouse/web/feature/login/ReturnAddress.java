package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where the user goes after the dialogue. It travels in the login page's own URL, so each tab has its own, and it is
 * always a path of this site.
 */
final class ReturnAddress {
    /** Names the stored request that belongs to the tab. */
    static final String STORED = "isiwebrequest";

    /** The provider that the person has chosen, and the fragment of the address that they wanted. */
    static final String PROVIDER = "isiwebprovider";

    static final String FRAGMENT = "isiwebfragment";
    /** See {@link Answers}. */
    static final String ANSWER = "isiwebanswer";
    /** Counts the answers that found no attempt; after a logout, it says that the other places have been told. */
    static final String RETRY = "isiwebretry";

    private static final Set<String> OWN_FIELDS = Set.of(STORED, PROVIDER, FRAGMENT, ANSWER, RETRY);

    static final Parameter<Conditional<Boolean>> SEALED = Parameter.of(
                    "OriginalUrl.Enable",
                    BOOLEAN,
                    "Carries the requested URL encrypted, instead of in the login page's own query.")
            .byDefault("false")
            .conditional();
    static final Parameter<String> SECRET = Parameter.of(
                    "OriginalUrl.SecretKey", ValueTypes.TEXT, "Mixed with the gateway's own key to encrypt that URL.")
            .secret();
    static final Parameter<String> NAME = Parameter.of(
                    "OriginalUrl.ParameterName",
                    ValueTypes.matching("parameter name", "[\\w.-]+"),
                    "The query parameter that carries it.")
            .byDefault("requested_page");

    private final Conditional<Boolean> sealed;
    private final String name;
    private final Optional<SealingKey> key;

    ReturnAddress(Setup setup) {
        sealed = setup.get(SEALED);
        name = setup.get(NAME);
        key = setup.find(SECRET)
                .map(secret ->
                        new SealingKey(setup.services().keys().sessionKey().hash("original url\n" + secret)));
    }

    /** What was asked for, without anything that belongs to the dialogue. */
    RequestTarget wanted(Exchange exchange, LoginRequest request) {
        RequestTarget target = exchange.target();
        Optional<String> carried = request.inQuery(name).filter(any -> request.hasMarker() && sealed.value(exchange));
        if (carried.isPresent()) {
            String[] parts = open(carried.get(), exchange).split("\\?", 2);
            return RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null);
        }
        String query = UrlEncoded.without(
                target.query(), field -> OWN_FIELDS.contains(field) || LoginRequest.isSecretField(field));
        return target.withQuery(withoutMarkers(query, LoginRequest.MARKERS));
    }

    static @Nullable String withoutMarkers(@Nullable String query, List<String> markers) {
        return UrlEncoded.withoutFields(query, field -> field.value().isEmpty() && markers.contains(field.name()));
    }

    /** The address of the dialogue's pages. */
    String dialogueUrl(Exchange exchange, RequestTarget wanted, String marker, Optional<String> storedId) {
        String query = sealed.value(exchange) && LoginRequest.MARKERS.contains(marker)
                ? marker + "&" + name + "="
                        + Secrets.text(key.orElseThrow()
                                .seal(
                                        wanted.raw().getBytes(ISO_8859_1),
                                        exchange.origin().host()))
                : UrlEncoded.with(wanted.query(), marker);
        return PercentCoding.printable(wanted.rawPath() + "?"
                + storedId.map(id -> query + "&" + UrlEncoded.pair(STORED, id)).orElse(query));
    }

    private String open(String carried, Exchange exchange) {
        return Optional.of(carried)
                .filter(text -> text.matches("[\\w-]+") && text.length() % 4 != 1)
                .flatMap(text -> key.orElseThrow()
                        .open(
                                Base64.getUrlDecoder().decode(text),
                                exchange.origin().host()))
                .map(bytes -> new String(bytes, ISO_8859_1))
                .orElseThrow(() -> new Refusal(
                        400, "The address to return to after the login is damaged. Please open the page again."));
    }
}
