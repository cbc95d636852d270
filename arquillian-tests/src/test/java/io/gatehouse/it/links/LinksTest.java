package io.gatehouse.it.links;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A back end that serves what a test gives it at its entry point, and "ok" everywhere else. */
abstract class LinksTest extends GatewayTest {
    static final String START = "/app/dir/start";
    static final String LINK = "/app/_-[\\w-]+~?(/(_-)?)*(\\?_gh=1)?";
    static final String HTML = "Content-Type: text/html";

    static Site encrypting(Site site, String name, String pattern, String... parameters) {
        return site.filter(
                name,
                "UrlEncryptionFilter",
                pattern,
                Site.join(
                        parameters,
                        "Encryption_Key=first",
                        "Encryption_EntryPoint=" + START,
                        "Encryption_UrlEnforcement=encrypted",
                        "Encryption_Query=encrypted"));
    }

    void serve(String... parameters) {
        gateway.serve(encrypting(new Site(), "Links", "/app/*", parameters).app(backend));
    }

    Message page(String body, String... headers) {
        backend.answering(call -> {
            if (call.request().target().equals(START)) {
                call.reply(200, body, headers.length == 0 ? new String[] {HTML} : headers);
            } else {
                call.reply(200, "ok");
            }
        });
        return client.get(START);
    }

    String link(String url) {
        String written = page("<a href=\"" + url + "\">").find("href=\"([^\"]*)\"");
        return written.startsWith("/")
                ? written
                : URI.create(START).resolve(written).toString();
    }

    /** The URL at which the back end is asked when the client follows a link. */
    String arrival(String link) {
        return received(client.get(link)).target();
    }

    /** The page with each link replaced by where it leads, in brackets. */
    String followed(Message page) {
        return Pattern.compile(LINK)
                .matcher(page.body())
                .replaceAll(link -> Matcher.quoteReplacement("[" + arrival(link.group()) + "]"));
    }

    void assertRefused(String... links) {
        for (String link : links) {
            assertThat(client.get(link).status()).as(link).isEqualTo(403);
        }
    }
}
