package io.gatehouse.ejb.learn;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.edit.WebXml;
import io.gatehouse.persistence.links.Need;
import io.gatehouse.persistence.links.RefusedUrlStore;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleLearnerTest {
    private final WebXml xml = new WebXml("""
            <web-app>
              <filter>
                <filter-name>Links</filter-name><filter-class>UrlEncryptionFilter</filter-class>
                <init-param>
                  <param-name>Encryption_QueryWhiteList</param-name>
                  <param-value>
                    known <!-- why -->
                  </param-value>
                </init-param>
              </filter>
            </web-app>""");

    /** Each request is a path and the names of its parameters. */
    private List<ProposedRule> propose(Stream<String> requests) {
        return RuleLearner.propose(
                "site",
                xml,
                requests.map(request -> List.of(request.split(" ")))
                        .map(words -> new RefusedUrlStore.Entry(
                                new RefusedUrlStore.Group(
                                        "site",
                                        "Links",
                                        RefusedUrlStore.Outcome.ACCEPTED,
                                        "/app" + words.get(0),
                                        "",
                                        new Need(Need.Path.ENTRY, words.subList(1, words.size())),
                                        "/app"),
                                2,
                                Instant.EPOCH))
                        .toList());
    }

    private static Stream<String> several(int count, String pattern) {
        return IntStream.range(0, count).mapToObj(n -> pattern.replace('#', (char) ('a' + n)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            1  | /find q known                                        | q /app/find
            1  | /list row[1] row[2] col1                             | col1 row%[%d+%] /app/list
            1  | /items/7                                             | /app/items/7
            1  | /jobs/0b9f2c1e-1111-2222-3333-444455556666/log token | ^/app/jobs/[%w_%-]+/log$
            1  | /mail/x7GqT2bw/html                                  | ^/app/mail/%w%w%w%w%w%w%w%w/html$
            1  | /api/getUserList2                                    | /app/api/getUserList2
            2  | /img/#.png v                                         | ^/app/img/a%.png$ ^/app/img/b%.png$
            5  | /img/#.png                                           | ^/app/img/[^/]+%.png$
            3  | /api/#                                               | /app/api/a /app/api/b /app/api/c
            10 | /api/v1/#                                            | ^/app/api/v1/
            """)
    void theNarrowestRuleIsChosen(int count, String request, String lines) {
        assertThat(propose(several(count, request))).map(ProposedRule::line).containsExactly(lines.split(" "));
    }

    @Test
    void theApplicationsRootIsNeverFreed() {
        assertThat(propose(Stream.concat(several(20, "/#"), several(20, "/index.php/#"))))
                .hasSize(40)
                .allMatch(rule -> rule.target() == ProposedRule.Target.ENTRY_POINT);
    }

    @Test
    void rulesAreAddedOnceAndCommentsStay() {
        List<ProposedRule> rules = propose(Stream.of("/a q", "/b q", "/c.js"));
        rules.forEach(rule -> rule.addTo(xml));

        assertThat(rules).map(ProposedRule::needed).containsExactly(4L, 2L, 2L, 2L);
        assertThat(xml.toString()).contains("        known <!-- why -->\n        q\n");
        assertThat(propose(Stream.of("/a q", "/b q", "/c.js", "/a more")))
                .map(ProposedRule::line)
                .containsExactly("more");
    }
}
