package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.component.Entrance;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.login.realm.Realm;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A person's own page. It only reads the session: logins and fresh proofs happen at an application's path, behind all
 * filters that the operator has put there.
 */
record AccountPage(Entrance entrance, IdentityCreationFilter filter, LoginContext context) {
    static final String PATH = Registry.RESERVED_PATH + "account/";
    static final String END_FIELD = "end";
    private static final int MOST_SESSIONS = 100;

    static void serve(Exchange exchange) throws IOException, ServletException {
        AccountHtml.requireOwnWindow(exchange);
        Optional<String> realm = new LoginRequest(exchange).inQuery("realm");
        Map<IdentityCreationFilter, Entrance> ways = new LinkedHashMap<>();
        entrancesOfHost(exchange)
                .filter(AccountPage::hasCookieForAllPaths)
                .forEach(entrance -> loginFilters(entrance)
                        .filter(filter -> realm.orElse(filter.realm().name())
                                .equals(filter.realm().name()))
                        .forEach(filter -> ways.putIfAbsent(filter, entrance)));
        for (Map.Entry<IdentityCreationFilter, Entrance> way : ways.entrySet()) {
            Optional<LoginHost> elsewhere = way.getKey().loginHost.filter(host -> !host.is(exchange));
            if (elsewhere.isPresent()) {
                exchange.redirect(
                        302,
                        elsewhere.get().origin(exchange).url()
                                + addressFor(way.getKey().realm()));
                return;
            }
            Optional<LoginContext> context =
                    openSession(way.getValue(), exchange) ? way.getKey().loggedIn(exchange) : Optional.empty();
            if (context.isPresent()) {
                new AccountPage(way.getValue(), way.getKey(), context.get()).answer();
                return;
            }
        }
        if (ways.isEmpty() || new LoginRequest(exchange).inQuery("back").isPresent()) {
            throw new Refusal(
                    404,
                    "This host has no account page. It needs a login that lasts, in a session whose cookie has the path /.");
        }
        exchange.redirect(
                303, ways.values().iterator().next().path() + "?" + AccountChange.FIELD + "=" + AccountChange.NONE);
    }

    static String addressFor(Realm realm) {
        return PATH + "?realm=" + realm.name();
    }

    static Stream<Entrance> entrancesOfHost(Exchange exchange) {
        return exchange.get(Entrance.Finder.class).orElseThrow().all().stream()
                .filter(entrance -> entrance.host().isEmpty());
    }

    static Stream<IdentityCreationFilter> loginFilters(Entrance entrance) {
        return entrance.filters().stream()
                .map(filter -> entrance.instances().get(filter.name()))
                .filter(IdentityCreationFilter.class::isInstance)
                .map(IdentityCreationFilter.class::cast);
    }

    private static boolean hasCookieForAllPaths(Entrance entrance) {
        return sessionFilters(entrance).stream()
                .allMatch(filter -> filter.text("Cookie.Path").orElse("/").equals("/"));
    }

    private static List<ComponentConfig> sessionFilters(Entrance entrance) {
        return entrance.filters().stream()
                .takeWhile(filter -> !filter.plays(Roles.LOGIN))
                .filter(filter -> filter.plays(Roles.SESSION_FILTER))
                .toList();
    }

    /** The filters leave the session in the exchange, and save it with the response. */
    private static boolean openSession(Entrance entrance, Exchange exchange) throws IOException, ServletException {
        for (ComponentConfig filter : sessionFilters(entrance)) {
            ((GatewayFilter) requireNonNull(entrance.instances().get(filter.name()))).filter(exchange, () -> {});
        }
        return Session.of(exchange).isPresent();
    }

    Login login() {
        return context.login().orElseThrow();
    }

    Realm realm() {
        return context.realm();
    }

    private void answer() throws IOException {
        Exchange exchange = context.exchange();
        AccountHtml html = new AccountHtml(exchange, filter.dialogue.renderer.brand());
        Optional<String> ending = RequestParameters.valueIn(context.request().form(), END_FIELD);
        if (context.request().inQuery(AccountChange.TICKET).isPresent()) {
            AccountChange.carryOut(this, html);
        } else if (ending.isPresent() || context.request().inQuery("back").isPresent()) {
            sessions().stream()
                    .filter(session -> ending.equals(Optional.of(handleOf(session.getKey()))))
                    .forEach(session -> end(session.getKey()));
            exchange.redirect(303, addressFor(realm()));
        } else {
            html.send("title.account", new AccountOverview(this, html.texts()).html());
        }
    }

    List<Map.Entry<StoredSession, Login>> sessions() {
        return filter.dialogue.linked.of(realm(), login().principal(), MOST_SESSIONS);
    }

    static String handleOf(StoredSession session) {
        return Secrets.shortHash(session.id(), 12);
    }

    private void end(StoredSession session) {
        filter.services.sessionEnds().stores().forEach(store -> store.end(session.id()));
        audit("Ended a session of their own", "");
    }

    void audit(String action, String detail) {
        audit(filter.services, context.exchange(), login().user(), action, detail);
    }

    static void audit(Services services, Exchange exchange, String user, String action, String detail) {
        new AuditStore(services.database().pool())
                .add(AuditEvent.now(
                        AuditEvent.Kind.CHANGE,
                        new AuditEvent.Actor(user, exchange.origin().clientAddress(), exchange.id()),
                        action,
                        user,
                        detail));
    }
}
