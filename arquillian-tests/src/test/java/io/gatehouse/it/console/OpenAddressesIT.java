package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Message;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;

/** What the console shows without a login lets nobody make it remember anything. */
@Order(ConsoleTest.LAST)
class OpenAddressesIT extends ConsoleTest {
    private static final String RESOURCES = ConsoleClient.BASE + "jakarta.faces.resource/";

    @Test
    void aResourceHasOnlyTheAddressThatThePagesGiveIt() {
        Client stranger = gateway.adminClient();
        List<String> linked = Pattern.compile("\"([^\"]*/jakarta\\.faces\\.resource/[^\"]+)\"")
                .matcher(console.open("users.xhtml").body())
                .results()
                .map(found -> found.group(1).replace("&amp;", "&"))
                .toList();
        assertThat(linked).anyMatch(address -> address.contains("ln=primefaces"));
        assertThat(linked)
                .allSatisfy(address ->
                        assertThat(stranger.get(address).status()).as(address).isEqualTo(200));

        for (String address : List.of(
                "frame.css.xhtml?con=any",
                "frame.css.xhtml?%63on=any",
                "frame.css.xhtml?loc=any",
                "frame.css.xhtml?ln=any",
                "core.js.xhtml?ln=primefaces&con=any",
                "core.js.xhtml?loc=primefaces",
                "any.js.xhtml?ln=primefaces",
                "any.css.xhtml",
                "any.css",
                "dynamiccontent.properties.xhtml?ln=primefaces&pfdrt=sc&pfdrid=any")) {
            Message answer = stranger.get(RESOURCES + address);
            assertThat(answer.status()).as(address).isEqualTo(404);
            assertThat(answer.body()).as(address).contains("no such resource");
        }
        assertThat(stranger.post(RESOURCES + "frame.css.xhtml", "con=any", "Sec-Fetch-Site: same-origin")
                        .status())
                .isEqualTo(404);
        assertThat(stranger.cookies()).isEmpty();
        assertThat(console.client.get(ConsoleClient.BASE + "any.xhtml").status())
                .isEqualTo(404);
    }

    @Test
    void theLoginPageIsTheSameWhateverAStrangerSendsAndMakesNoSession() {
        Client stranger = gateway.adminClient();
        String page = ConsoleClient.BASE + "login.xhtml";
        for (String query :
                List.of("", "loc=any", "con=any", "jakarta.faces.ViewState=1:1", "pfdlgcid=any", "jfwid=any")) {
            Message answer = stranger.get(page + "?" + query, "Accept-Language: xx-any");
            assertThat(answer.status()).as(query).isEqualTo(200);
            assertThat(answer.body()).as(query).contains("isiwebpasswd", "frame.css.xhtml\"");
        }
        assertThat(stranger.post(page, "jakarta.faces.ViewState=stateless", "Sec-Fetch-Site: same-origin")
                        .status())
                .isEqualTo(405);
        for (String other : List.of("any.xhtml", "error.xhtml", "WEB-INF/frame.xhtml?loc=any")) {
            assertThat(stranger.get(ConsoleClient.BASE + other).status()).isIn(302, 404);
        }
        assertThat(stranger.cookies()).isEmpty();
    }
}
