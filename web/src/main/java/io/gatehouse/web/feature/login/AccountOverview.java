package io.gatehouse.web.feature.login;

import io.gatehouse.config.auth.FlowConfig.Method;
import io.gatehouse.config.auth.FlowConfig.StepType;
import io.gatehouse.ejb.identity.SecondFactors;
import io.gatehouse.http.Origin;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.component.Entrance;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.feature.login.AccountChange.Kind;
import io.gatehouse.web.feature.login.render.Texts;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What the account page shows: applications, credentials and sessions. */
record AccountOverview(AccountPage page, Texts texts) {
    String html() {
        return "<h1>%s</h1>\n<p>%s <a id=\"logout\" href=\"%s\">%s</a></p>\n"
                        .formatted(
                                texts.html("title.account"),
                                texts.html("info.loggedInAs", page.login().user()),
                                atEntrance(LoginRequest.LOGOUT),
                                texts.html("link.logout"))
                + section("applications", applications())
                + section(
                        "credentials",
                        Stream.of(password(), authenticator(), passkeys())
                                .flatMap(List::stream)
                                .toList())
                + section(
                        "sessions",
                        page.sessions().stream()
                                .map(each -> session(each.getKey(), each.getValue()))
                                .toList());
    }

    private String section(String name, List<String> rows) {
        return rows.isEmpty()
                ? ""
                : "<h2>%s</h2>\n<ul id=\"%s\" class=\"rows\">\n%s</ul>\n"
                        .formatted(texts.html("title." + name), name, String.join("", rows));
    }

    /** All three are HTML. */
    private static String row(String what, String detail, String control) {
        return "<li><span>%s<small>%s</small></span>%s</li>\n".formatted(what, detail, control);
    }

    private String atEntrance(String query) {
        return Html.escape(page.entrance().path() + "?" + query);
    }

    private String button(String id, String query, String label) {
        return "<a id=\"%s\" class=\"button provider\" href=\"%s\">%s</a>"
                .formatted(Html.escape(id), atEntrance(query), texts.html(label));
    }

    private String button(Kind kind, String passkey, String label) {
        String change = new AccountChange(kind, passkey).toString();
        return kind.isOpenTo(page.realm(), page.login().principal())
                ? button(change, UrlEncoded.pair(AccountChange.FIELD, change), label)
                : "";
    }

    /** One for each servlet, at the shortest path that the person may open. */
    private List<String> applications() {
        Origin origin = page.context().exchange().origin();
        Set<String> listed = new HashSet<>();
        return page.context().exchange().get(Entrance.Finder.class).orElseThrow().all().stream()
                .filter(entrance -> entrance.servlet().isPresent()
                        && AccessForecast.admits(page.realm(), page.login(), entrance.filters()))
                .filter(entrance -> listed.add(
                        entrance.context().host() + entrance.context().path() + " "
                                + entrance.servlet().orElseThrow().name()))
                .map(entrance -> {
                    String authority = entrance.host().isEmpty()
                            ? origin.authority()
                            : entrance.host() + origin.authority().replaceFirst(".*?(:\\d+)?$", "$1");
                    return row(
                            "<a href=\"%s\">%s</a>"
                                    .formatted(
                                            Html.escape(origin.scheme() + "://" + authority + entrance.path()),
                                            Html.escape(entrance.servlet()
                                                    .orElseThrow()
                                                    .name())),
                            Html.escape(authority + entrance.path()),
                            "");
                })
                .toList();
    }

    private List<String> password() {
        return !page.login().isOutside()
                        && page.realm().users().isWritable()
                        && page.realm().flow(Method.CHANGEPASSWORD).isPresent()
                ? List.of(row(
                        texts.html("label.password"),
                        "",
                        button("password", LoginRequest.CHANGE_PASSWORD, "button.change")))
                : List.of();
    }

    private List<String> authenticator() {
        SecondFactors factors = page.realm().factors();
        if (factors.hasAuthenticator(page.login().principal())) {
            return List.of(
                    row(
                            texts.html("label.authenticator"),
                            texts.html("info.setUp"),
                            button(Kind.REMOVE_TOTP, "", "button.remove")),
                    row(
                            texts.html("label.recovery"),
                            texts.html(
                                    "info.left",
                                    ""
                                            + factors.authenticators()
                                                    .recoveryCodesLeft(
                                                            page.login().principal())),
                            button(Kind.NEW_CODES, "", "button.replace")));
        }
        return page.realm()
                .steps(StepType.TOTP)
                .limit(1)
                .map(any -> row(
                        texts.html("label.authenticator"),
                        texts.html("info.notSetUp"),
                        button(Kind.ADD_TOTP, "", "button.add")))
                .toList();
    }

    private List<String> passkeys() {
        return Stream.concat(
                        page.realm().factors().passkeys().of(page.login().principal()).stream()
                                .map(passkey -> row(
                                        Html.escape(passkey.name()),
                                        texts.html("info.passkeyFor", passkey.host()) + " "
                                                + passkey.lastUsed()
                                                        .map(this::lastUsed)
                                                        .orElse(texts.html("info.neverUsed")),
                                        button(Kind.REMOVE_PASSKEY, passkey.id(), "button.remove"))),
                        page.realm()
                                .steps(StepType.PASSKEY)
                                .limit(1)
                                .map(any -> row(
                                        texts.html("label.newPasskey"),
                                        texts.html("info.passkey"),
                                        button(Kind.ADD_PASSKEY, "", "button.add"))))
                .toList();
    }

    private String session(StoredSession session, Login login) {
        boolean current = page.context()
                .session()
                .stored()
                .filter(own -> own.id().equals(session.id()))
                .isPresent();
        return row(
                Html.escape(Stream.of(Login.BROWSER, Login.ADDRESS, Login.HOST)
                        .map(login::text)
                        .filter(text -> !text.isEmpty())
                        .collect(Collectors.joining(" \u00b7 "))),
                current ? texts.html("info.thisSession") : lastUsed(Instant.ofEpochSecond(session.lastAccess())),
                "<form method=\"post\" action=\"%s\"><button class=\"provider\" name=\"%s\" value=\"%s\">%s</button></form>"
                        .formatted(
                                AccountPage.addressFor(page.realm()),
                                AccountPage.END_FIELD,
                                AccountPage.handleOf(session),
                                texts.html("button.end")));
    }

    private String lastUsed(Instant time) {
        return texts.html(
                "info.lastUsed",
                DateTimeFormatter.ofLocalizedDateTime(FormatStyle.MEDIUM, FormatStyle.SHORT)
                                .withLocale(Locale.forLanguageTag(texts.language()))
                                .format(time.atOffset(ZoneOffset.UTC))
                        + " UTC");
    }
}
