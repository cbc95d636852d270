package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.HostConfig;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One login for several hosts. Another host sends the browser to the login host with a sealed request. That sends it
 * back with a ticket, which names the login and is good only for that host and for the {@link Attempt} in its session.
 */
record LoginHost(Realm realm, String name, Envelopes envelopes) {
    /** The query parameter with another host's request. */
    static final String REQUEST = "isiwebfor";

    private static final String SESSION = "session";
    private static final String LOGIN = "login";

    /** {@code provedSince} is in seconds since 1970; 0 if any login will do. */
    record Request(Origin from, Answers.State state, String level, long provedSince) {}

    static Optional<LoginHost> of(Realm realm, Envelopes envelopes) {
        return realm.config()
                .settings()
                .find(RealmConfig.LOGIN_HOST)
                .map(name -> new LoginHost(realm, name, envelopes));
    }

    private static Origin at(boolean secure, String authority) {
        return new Origin(secure, authority, "", "", false);
    }

    boolean is(Exchange exchange) {
        return exchange.origin().host().equals(at(true, name).host());
    }

    /** Without a port of its own it has that of the request. */
    Origin origin(Exchange exchange) {
        Origin asked = exchange.origin();
        return at(
                asked.secure(),
                name.contains(":") || asked.port() == at(asked.secure(), name).port()
                        ? name
                        : name + ":" + asked.port());
    }

    String path() {
        return realm.config().settings().get(RealmConfig.LOGIN_PATH);
    }

    /** Anybody can send any Host header, and would then be sent other people's tickets. So a wildcard alias is not enough. */
    boolean isSharedWith(Exchange exchange) {
        Origin asked = exchange.origin();
        boolean usualPort = asked.port() == at(asked.secure(), name).port()
                || asked.port() == exchange.connection().localPort();
        List<String> listed = realm.config().settings().get(RealmConfig.HOSTS);
        return (usualPort
                        && exchange.get(HostContexts.class)
                                .filter(host -> host.names().contains(asked.host()))
                                .isPresent())
                || listed.stream().anyMatch(entry -> {
                    String given =
                            entry.contains(":") ? asked.host() + ":" + asked.port() : usualPort ? asked.host() : "";
                    return entry.startsWith("*.") ? given.endsWith(entry.substring(1)) : given.equals(entry);
                });
    }

    String urlToAsk(Exchange exchange, Answers.State state, String level, long provedSince) {
        if (!isSharedWith(exchange)) {
            throw new Refusal(
                    403,
                    "This host name does not share the login. It must be a host of navajo.xml, or among the realm's hosts.");
        }
        Map<String, String> request = state.with(Map.of(
                "secure",
                String.valueOf(exchange.origin().secure()),
                "authority",
                exchange.origin().authority(),
                "level",
                level,
                "since",
                String.valueOf(provedSince)));
        return origin(exchange).url() + path() + "?" + REQUEST + "="
                + envelopes.seal("for " + realm.name(), request, Duration.ofDays(30));
    }

    /** {@code wanted} is the address without what belongs to the login host's own dialogue. */
    Optional<Request> requestIn(RequestTarget wanted) {
        return RequestParameters.valueIn(UrlEncoded.parse(requireNonNullElse(wanted.query(), "")), REQUEST)
                .map(text -> {
                    Login values = new Login(envelopes
                            .open("for " + realm.name(), text)
                            .orElseThrow(() -> new Refusal(
                                    400, "This login was not started here. Please open the application again.")));
                    return new Request(
                            at(Boolean.parseBoolean(values.text("secure")), values.text("authority")),
                            Answers.State.in(values.values()),
                            values.text("level"),
                            values.number("since"));
                });
    }

    String urlWithTicket(Request request, Session session, Login login) {
        if (!login.text(Login.REALM).equals(realm.name()) || !session.exists()) {
            throw new Refusal(403, "This login cannot be passed to another host.");
        }
        return request.from.url()
                + new Answers(envelopes)
                        .address(
                                request.from.host(),
                                request.state,
                                Map.of(
                                        SESSION,
                                        session.stored().orElseThrow().id(),
                                        LOGIN,
                                        login.text(Login.SESSION_ID)));
    }

    static String sessionIn(Map<String, String> ticket) {
        return ticket.getOrDefault(SESSION, "");
    }

    /** Nothing if it has ended since. */
    static Optional<Login> loginFor(Map<String, String> ticket, LinkedSessions sessions) {
        return Optional.ofNullable(ticket.get(LOGIN)).flatMap(id -> sessions.loginIn(sessionIn(ticket), id));
    }

    static void review(GatewayConfig config, Diagnostics diagnostics) {
        for (RealmConfig realm : config.auth().realms().values()) {
            realm.settings()
                    .find(RealmConfig.LOGIN_HOST)
                    .map(name -> at(true, name).host())
                    .ifPresent(name -> {
                        HostConfig host = config.hosts().stream()
                                .filter(each -> each.name().equals(name)
                                        || each.aliases().contains(name))
                                .findFirst()
                                .or(() -> config.hosts().stream()
                                        .filter(each -> each.aliases().stream()
                                                .anyMatch(alias ->
                                                        alias.startsWith("*.") && name.endsWith(alias.substring(1))))
                                        .findFirst())
                                .orElse(config.defaultHost());
                        if (host.contexts().stream()
                                .flatMap(context -> context.webApp().filters().values().stream())
                                .noneMatch(filter -> filter.plays(Roles.LOGIN)
                                        && ((ComponentConfig.Declared) filter)
                                                .settings()
                                                .get(DialogueParameters.REALM)
                                                .equals(realm.name()))) {
                            diagnostics.error(
                                    realm.location(),
                                    "loginHost: " + name + " has no login filter of the realm '" + realm.name() + "'.");
                        }
                    });
        }
    }
}
