package io.gatehouse.web.feature.session;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.SetCookie;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A session found by values of the request, such as its Authorization header. The store sees their keyed hash. */
record CustomIdentification(List<Fact> required, List<Fact> optional, SealingKey hashKey, String scope)
        implements Identification {
    static final ValueType<List<Fact>> IDENTIFIERS =
            ValueType.of("SOURCE:name", Fact::parse).list("[;\\n]");

    /** The same identifiers under another parent lead to another session. */
    CustomIdentification under(String parentId) {
        return new CustomIdentification(required, optional, hashKey, scope + "\n" + parentId);
    }

    Optional<Fact> missing(Facts facts) {
        return required.stream()
                .filter(fact -> requireNonNullElse(fact.in(facts), "").isEmpty())
                .findFirst();
    }

    @Override
    public Optional<Found> find(Exchange exchange, SessionStore store) {
        return key(exchange).flatMap(key -> store.findByKey(key).map(session -> new Found(session, key)));
    }

    /** What the request lacks is looked for in the response, where the back end may just have set it. */
    @Override
    public Optional<Issue> issue(Exchange exchange) {
        Facts withResponse = (source, name) -> {
            String value = exchange.value(source, name);
            return value != null && !value.isEmpty() ? value : inResponse(exchange, source, name);
        };
        return key(missing(exchange).isEmpty() ? exchange : withResponse).map(key -> new Issue(key, session -> {}));
    }

    private static @Nullable String inResponse(Exchange exchange, Source source, String name) {
        if (source == Source.COOKIE) {
            return exchange.reply().headers().all(SetCookie.HEADER).stream()
                    .map(SetCookie::parse)
                    .filter(cookie -> cookie.name().equals(name))
                    .map(cookie -> HeaderText.toText(cookie.pair().value()))
                    .findFirst()
                    .orElse(null);
        }
        return source == Source.HEADER ? exchange.value(Source.RESP, name) : null;
    }

    private Optional<String> key(Facts facts) {
        if (missing(facts).isPresent()) {
            return Optional.empty();
        }
        // Each value goes in with its length, so that two lists cannot run together into the same text.
        String values = Stream.concat(required.stream(), optional.stream())
                .map(fact -> requireNonNullElse(fact.in(facts), ""))
                .map(value -> value.length() + ":" + value)
                .collect(Collectors.joining());
        return Optional.of(Secrets.text(hashKey.hash("session key\n" + scope + "\n" + values)));
    }

    @Override
    public OptionalInt graceAfterRenewal() {
        return OptionalInt.empty();
    }

    @Override
    public void forget(Exchange exchange) {}
}
