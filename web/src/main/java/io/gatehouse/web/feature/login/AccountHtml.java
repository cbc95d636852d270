package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import io.gatehouse.web.feature.login.render.Brand;
import io.gatehouse.web.feature.login.render.FormHtml;
import io.gatehouse.web.feature.login.render.Texts;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Sends the pages that an application on the same origin must not read. */
record AccountHtml(Exchange exchange, Brand brand, Texts texts, String nonce) {
    AccountHtml(Exchange exchange, Brand brand) {
        this(exchange, brand, Texts.of(exchange), Secrets.randomText(18));
    }

    /** A script's call or a frame could read the answer. */
    static void requireOwnWindow(Exchange exchange) {
        if (!Set.of("document").containsAll(exchange.headers().tokens("Sec-Fetch-Dest"))) {
            throw new Refusal(403, "This page opens only in a window of its own.");
        }
        if (!exchange.isGetOrHead() && new LoginRequest(exchange).isCrossOrigin()) {
            throw new Refusal(403, "The form was sent from another site. Please open the page again.");
        }
        exchange.reply().always(reply -> {
            // These keep a window that has opened this one out, and its address out of the history that scripts see.
            reply.headers().set("Cross-Origin-Opener-Policy", "noopener-allow-popups");
            reply.headers()
                    .set("Referrer-Policy", exchange.headers().has("Sec-Fetch-Site") ? "no-referrer" : "same-origin");
        });
    }

    /** {@code title} is a label. */
    void send(String title, String content) throws IOException {
        exchange.response()
                .setHeader(
                        "Content-Security-Policy",
                        brand.policy(nonce).replace("frame-ancestors 'self'", "frame-ancestors 'none'"));
        Pages.send(
                exchange.response(),
                200,
                "text/html;charset=utf-8",
                brand.frame(texts, title, content).getBytes(UTF_8));
    }

    void ask(Dialog dialog, String action) throws IOException {
        send(dialog.label(), new FormHtml(texts, false).of(dialog, action, nonce));
    }

    /** The dialog of a step that has not passed. */
    static Dialog dialogOf(Outcome outcome) {
        if (outcome instanceof Outcome.Denied denied) {
            return Dialogue.notice(
                    "title.account", Dialog.Kind.ERROR, denied.message(), "link.account", AccountPage.PATH);
        }
        return Verdicts.dialogOf(outcome);
    }

    /** What the submitted form offers to a step. */
    Evidence evidence() {
        return new Evidence(
                new LoginRequest(exchange)
                        .form().stream().collect(Collectors.toMap(Field::name, Field::value, (first, second) -> first)),
                name -> Optional.empty(),
                Map.of(),
                exchange.origin().clientNetwork(),
                Optional.empty(),
                Optional::empty);
    }

    /** The refusal with a page that says who is logged in, and what they can do now. */
    static Refusal denial(Exchange exchange, Login login, Refusal refusal) {
        return exchange.get(Brand.class)
                .map(brand -> {
                    Texts texts = Texts.of(exchange);
                    String logout = PercentCoding.printable(exchange.target()
                            .withSlashesMerged()
                            .withQuery(LoginRequest.LOGOUT)
                            .raw());
                    return refusal.withHeader("Content-Security-Policy", brand.policy(Secrets.randomText(18)))
                            .shownAs(brand.frame(texts, "title.forbidden", """
                    <h1>%s</h1>
                    <p>%s</p>
                    <p>%s</p>
                    <a id="account" class="button" href="%s?realm=%s">%s</a>
                    <a id="other" class="button provider" href="%s">%s</a>
                    <p class="note">%s <code>%s</code></p>
                    """.formatted(
                                            texts.html("title.forbidden"),
                                            texts.html("error.role"),
                                            texts.html("info.loggedInAs", login.user()),
                                            AccountPage.PATH,
                                            login.text(Login.REALM),
                                            texts.html("link.account"),
                                            Html.escape(logout),
                                            texts.html("link.other"),
                                            texts.html("label.request"),
                                            exchange.id())));
                })
                .orElse(refusal);
    }
}
