package io.gatehouse.web.feature.demo;

import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.keys.RotatingKeys;
import io.gatehouse.tokens.InvalidTokenException;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.tokens.SecTokenVerifier;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A small application that, like a real one, knows nothing but the token in its request header. */
final class DemoApplicationServlet implements GatewayServlet {
    static final ComponentType TYPE = ComponentType.servlet(
            "DemoApplicationServlet",
            "Shows the caller's verified token. For trying things out.",
            List.of(),
            DemoApplicationServlet::new);

    private final RotatingKeys keys;

    private DemoApplicationServlet(Setup setup) {
        keys = setup.services().keys().rotating();
    }

    @Override
    public void serve(Exchange exchange) throws IOException {
        String text = exchange.headers().first(SecToken.HEADER);
        if (text == null) {
            throw new Refusal(
                    403,
                    "No token arrived. Map an IdentityCreationFilter with DelegateSecToken in front of this servlet.");
        }
        SecToken token;
        try {
            token = SecTokenVerifier.trusting(keys.verifierCertificates())
                    .acceptingAnyAudience()
                    .verify(text);
        } catch (InvalidTokenException e) {
            throw new Refusal(403, String.valueOf(e.getMessage()));
        }
        Map<String, String> rows = new LinkedHashMap<>(token.fields());
        rows.put("signed", token.signedAt().toString());
        rows.put("expires", token.expiresAt().toString());
        String table = rows.entrySet().stream()
                .map(row -> "<tr><th scope=\"row\">" + Html.escape(row.getKey()) + "</th><td>"
                        + Html.escape(row.getValue()) + "</td></tr>\n")
                .collect(Collectors.joining());
        Pages.send(exchange.response(), 200, Pages.frame("en", "Gatehouse demo", """
                <h1>Hello, %s</h1>
                <p class="info">This application has no login of its own. It verified the signature of the token that Gatehouse sent with your request.</p>
                <table>
                %s</table>
                <h2>The <code>isiwebsectoken</code> header</h2>
                <pre id="token">%s</pre>
                <p>To protect your own application: <code>./gatehouse run --protect URL</code></p>
                <a class="button" href="?logout">Log out</a>
                """.formatted(
                        Html.escape(token.userId().orElse("")), table, Html.escape(text))));
    }
}
