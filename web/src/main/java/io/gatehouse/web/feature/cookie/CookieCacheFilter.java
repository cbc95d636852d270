package io.gatehouse.web.feature.cookie;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.http.Cookies;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.cookie.AddedCookies;
import io.gatehouse.web.core.cookie.CookieJar;
import io.gatehouse.web.core.cookie.CookieManager;
import io.gatehouse.web.core.cookie.CookieRules;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.session.Session;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The cookie manager as a filter, so that several connectors can share one jar. */
final class CookieCacheFilter implements GatewayFilter {
    private static final Parameter<CookieRules> RULES = CookieRules.PARAMETER.required();

    static final ComponentType TYPE = ComponentType.filter(
                    "CookieCacheFilter",
                    "Passes, blocks or stores the cookies of everything behind it.",
                    List.of(
                            RULES,
                            Parameter.noEffect(
                                    "CookieManager.PassthroughParsed",
                                    "Cookies that pass always keep their exact text.")),
                    CookieCacheFilter::new)
            .reviewedBy(review -> review.settings().get(RULES).review(review));

    private final CookieManager manager;
    private final Registry registry;
    private final String jarName;

    private CookieCacheFilter(Setup setup) {
        jarName = setup.key();
        registry = setup.registry();
        manager = new CookieManager(setup.get(RULES), jarName, setup.services().clock());
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        List<String> passed = exchange.get(CookieJar.Passed.class)
                .map(CookieJar.Passed::names)
                .orElse(List.of());
        if (passed.contains(jarName)) {
            next.proceed();
            return;
        }
        exchange.put(
                CookieJar.Passed.class,
                new CookieJar.Passed(
                        Stream.concat(passed.stream(), Stream.of(jarName)).toList()));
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
                        pair -> registry.isReserved(pair.name()) || added.contains(pair)));
        exchange.reply().around(reply -> manager.fromBackend(reply.headers(), path, session), next);
    }
}
