package io.gatehouse.web.cookie;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.web.component.Commons;
import io.gatehouse.web.component.ComponentType;
import io.gatehouse.web.component.GatewayFilter;
import io.gatehouse.web.component.Setup;
import io.gatehouse.web.http.Cookies;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;
import io.gatehouse.web.session.Session;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The cookie manager as a filter, so that several connectors can share one jar. */
public final class CookieCacheFilter implements GatewayFilter {
    private static final Parameter<CookieRules> RULES = CookieRules.PARAMETER.required();

    public static final ComponentType TYPE = ComponentType.filter(
                    "CookieCacheFilter",
                    "Passes, blocks or stores the cookies of everything behind it.",
                    List.of(
                            RULES,
                            Parameter.noEffect(
                                    "CookieManager.PassthroughParsed",
                                    "Cookies that pass always keep their exact text.")),
                    CookieCacheFilter::new)
            .reviewedBy(review -> review.settings().get(RULES).review(review));

    /** The jars of the filters that a request has passed. */
    public record Jars(List<String> names) {}

    private final CookieManager manager;
    private final Commons commons;
    private final String jarName;

    private CookieCacheFilter(Setup setup) {
        jarName = setup.key();
        commons = setup.commons();
        manager = new CookieManager(setup.get(RULES), jarName, setup.services().clock());
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        List<String> passed = exchange.get(Jars.class).map(Jars::names).orElse(List.of());
        if (passed.contains(jarName)) {
            next.proceed();
            return;
        }
        exchange.put(
                Jars.class,
                new Jars(Stream.concat(passed.stream(), Stream.of(jarName)).toList()));
        Optional<Session> session = Session.of(exchange);
        String path = exchange.target().rawPath();
        // A session filter further in still needs its cookie.
        Set<Cookies.Pair> added = AddedCookies.of(exchange).pairs();
        AddedCookies.note(
                exchange,
                manager.toBackend(
                        exchange.headers(),
                        path,
                        session,
                        pair -> commons.isReserved(pair.name()) || added.contains(pair)));
        exchange.reply().around(reply -> manager.fromBackend(reply.headers(), path, session), next);
    }
}
