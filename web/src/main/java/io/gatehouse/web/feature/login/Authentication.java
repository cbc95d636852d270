package io.gatehouse.web.feature.login;

import io.gatehouse.config.condition.Source;
import io.gatehouse.realm.steps.BasicStep;
import io.gatehouse.realm.token.TokenAssembler;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.login.realm.Realm;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A request that has a good login. Filters further in find it in the exchange. */
record Authentication(Issuer issuer, LoginSlot slot, Login login, Terms terms) {

    /** What the filters that have run so far ask to be passed on. */
    record Terms(boolean delegatesToken, boolean tracesUser, Predicate<String> shows, boolean caseSensitive) {
        Terms and(Terms other) {
            return new Terms(
                    delegatesToken || other.delegatesToken,
                    tracesUser || other.tracesUser,
                    shows.and(other.shows),
                    caseSensitive);
        }
    }

    Realm realm() {
        return issuer.realm();
    }

    /** Makes the login known to the rest of the chain. */
    void announce(Exchange exchange) {
        exchange.put(Authentication.class, this);
        exchange.provide(Source.AUTH, name -> fact(name, exchange));
        if (terms.tracesUser) {
            exchange.setAttribute("REMOTE_USER", login.user());
        }
        if (!login.text(Login.BASIC_USER).isEmpty()
                && exchange.get(BasicWithheld.class).isEmpty()) {
            exchange.put(BasicWithheld.class, new BasicWithheld());
            exchange.headers()
                    .removeIf(line -> line.is("Authorization")
                            && BasicStep.Credentials.of(line.value()).isPresent());
        }
        if (terms.delegatesToken) {
            String path = exchange.target().path();
            exchange.headers().set(SecToken.HEADER, token(exchange));
            exchange.beforeServlet(() -> {
                // A filter may have moved the request to an application with a token of its own.
                if (!exchange.target().path().equals(path)) {
                    exchange.headers().set(SecToken.HEADER, token(exchange));
                }
                return true;
            });
        }
    }

    /** The client's password has been taken out; an Authorization header that appears later is the gateway's. */
    private record BasicWithheld() {}

    @Nullable
    String fact(String name, Exchange exchange) {
        if (name.equals(Login.TOKEN_FACT)) {
            return token(exchange);
        }
        Optional<TokenAssembler> assembler = name.startsWith("token.")
                ? realm().assemblers().named(name.substring("token.".length()))
                : Optional.empty();
        return assembler
                .map(own -> issuer.tokenOf(own, login, slot))
                .orElse(terms.shows.test(name) ? login.property(name) : null);
    }

    private String token(Exchange exchange) {
        return realm().assemblers()
                .forResource(realm().name(), exchange.target().path(), terms.caseSensitive)
                .map(assembler -> issuer.tokenOf(assembler, login, slot))
                .orElse(login.text(Login.TOKEN));
    }
}
