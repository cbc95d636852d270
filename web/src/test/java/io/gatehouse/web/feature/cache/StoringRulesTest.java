package io.gatehouse.web.feature.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.http.Headers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StoringRulesTest {
    private static final long NOW = Instant.parse("2027-01-15T10:00:00.900Z").toEpochMilli();

    /** Lines are separated by " & ". */
    static Headers headers(String lines) {
        Headers headers = new Headers();
        Stream.of(lines.split(" & "))
                .filter(line -> line.contains(": "))
                .map(line -> line.split(": ", 2))
                .forEach(pair -> headers.add(pair[0].replace("CC", "Cache-Control"), pair[1]));
        return headers;
    }

    static Optional<Entry> entry(String url, Lifetimes.Mode mode, Audience audience, int status, String lines) {
        return new StoringRules(new Lifetimes(mode, Duration.ofSeconds(100), false), List.of())
                .entryFor(
                        new StoringRules.Question(url, new Headers(), new Headers(), audience, NOW),
                        status,
                        headers(lines),
                        NOW);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            FIXED          | 200 | none                                                                  | 100
            FIXED          | 200 | CC: max-age=5                                                         | 100
            FIXED          | 200 | CC: max-age=5, must-revalidate                                        | 5
            FIXED          | 200 | CC: max-age=0                                                         | not stored
            FIXED          | 200 | Pragma: no-cache                                                      | not stored
            FIXED          | 200 | Surrogate-Control: no-store                                           | not stored
            FIXED          | 200 | Expires: 0                                                            | not stored
            FIXED          | 404 | none                                                                  | not stored
            FIXED          | 302 | CC: max-age=5                                                         | 5
            FIXED          | 200 | CC: max-age=60; Private                                               | not stored
            FIXED          | 200 | Vary: Origin, *                                                       | not stored
            FIXED          | 200 | Content-Type: text/event-stream                                       | not stored
            INHERITED      | 200 | CC: max-age=5 & Date: Fri, 15 Jan 2027 10:00:00 GMT                   | 5
            INHERITED      | 200 | CC: max-age=500                                                       | 100
            INHERITED      | 200 | CC: max-age=50 & Age: 20                                              | 30
            INHERITED      | 200 | CC: max-age=50 & Date: Fri, 15 Jan 2027 09:59:50 GMT                  | 40
            INHERITED      | 200 | CC: max-age=50 & Age: soon                                            | 50
            INHERITED      | 200 | CC: max-age=50 & Age: 20, 0 & Age: 1                                  | 30
            INHERITED      | 200 | CC: max-age=50 & CDN-CC: private                                      | not stored
            INHERITED      | 200 | CC: max-age=50 & CDN-CC: No-Store                                     | not stored
            INHERITED      | 200 | CC: no-store & CDN-CC: max-age=7, x="a,b";y                           | 7
            INHERITED      | 200 | CC: max-age=50 & CDN-CC: max-age="7"                                  | 50
            INHERITED      | 200 | CC: max-age=50 & CDN-CC: max-age=7, &&                                | 50
            INHERITED      | 200 | Expires: 0 & CDN-CC: public                                           | 100
            INHERITED      | 206 | CC: max-age=50                                                        | not stored
            BACK_END_ALONE | 200 | none                                                                  | not stored
            BACK_END_ALONE | 200 | CC: max-age=5, s-maxage=500                                           | 500
            BACK_END_ALONE | 200 | CC: x="max-age=9, private", max-age="007"                             | 7
            BACK_END_ALONE | 200 | CC: max-age=99999999999999999999999                                   | 2147483648
            BACK_END_ALONE | 200 | CC: no-cache, max-age=9 & ETag: "1"                                   | 0
            BACK_END_ALONE | 200 | Date: Fri, 15 Jan 2027 10:00:00 GMT & Expires: Fri Jan 15 10:00:30 2027 | 30
            BACK_END_ALONE | 404 | Last-Modified: Fri, 15 Jan 2027 09:00:00 GMT                          | 360
            BACK_END_ALONE | 403 | Last-Modified: Fri, 15 Jan 2027 09:00:00 GMT                          | not stored
            BACK_END_ALONE | 599 | CC: max-age=9, must-understand                                        | not stored
            """)
    void secondsOfFreshness(Lifetimes.Mode mode, int status, String lines, String expected) {
        assertThat(entry("/", mode, Audience.ANONYMOUS, status, lines)
                        .map(entry -> String.valueOf((entry.freshness().freshUntil() - NOW) / 1000))
                        .orElse("not stored"))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            IDENTIFIED   | CC: max-age=60                               | false
            IDENTIFIED   | CC: max-age=60, must-revalidate              | false
            IDENTIFIED   | CC: s-maxage=0 & ETag: "1"                   | false
            IDENTIFIED   | CC: public, private                          | false
            IDENTIFIED   | CC: public                                   | true
            IDENTIFIED   | CC: s-maxage=60                              | true
            WITH_COOKIES | ETag: "1"                                    | false
            WITH_COOKIES | Last-Modified: Fri, 15 Jan 2027 09:00:00 GMT | true
            WITH_COOKIES | CC: max-age=60                               | true
            WITH_COOKIES | CC: max-age=0 & ETag: "1"                    | false
            WITH_COOKIES | Expires: 0 & Last-Modified: Fri, 15 Jan 2027 09:00:00 GMT   | false
            WITH_COOKIES | CC: no-cache & Last-Modified: Fri, 15 Jan 2027 09:00:00 GMT | false
            WITH_COOKIES | CC: public, no-cache & ETag: "1"             | true
            ANONYMOUS    | Set-Cookie: JSESSIONID=1                     | false
            ANONYMOUS    | Set-Cookie: JSESSIONID=1 & CC: max-age=60    | true
            """)
    void whatIsForEveryone(Audience audience, String lines, boolean stored) {
        assertThat(entry("/", Lifetimes.Mode.FIXED, audience, 200, lines).isPresent())
                .isEqualTo(stored);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            max-age=10                             | none          | 9   | ANSWER
            max-age=10                             | none          | 10  | STALE
            max-age=10                             | max-age=5     | 6   | DECLINED
            max-age=10                             | min-fresh=5   | 6   | DECLINED
            max-age=10                             | max-stale=5   | 14  | ANSWER
            max-age=10                             | max-stale=5   | 15  | STALE
            max-age=10                             | max-stale     | 99  | ANSWER
            max-age=10, proxy-revalidate           | max-stale     | 11  | STALE
            max-age=10, stale-while-revalidate=5   | none          | 14  | ANSWER_AND_REFRESH
            max-age=10, stale-while-revalidate=5   | none          | 15  | STALE
            max-age=10, stale-while-revalidate=500 | none          | 100 | STALE
            """)
    void whatAStoredResponseIsGoodFor(String response, String request, int seconds, Entry.Use use) {
        Entry entry = entry("/", Lifetimes.Mode.INHERITED, Audience.ANONYMOUS, 200, "CC: " + response)
                .orElseThrow();
        assertThat(entry.useFor(CacheControl.of(headers("CC: " + request)), NOW + seconds * 1000L))
                .isEqualTo(use);
    }

    @Test
    void aRestrictionCountsThoughAFilterFurtherOutHasSetTheSameLine() {
        Headers outer = headers("CC: private & Vary: Cookie & CC: public & X-User: ann");
        assertThat(StoringRules.without(outer, outer)).containsExactlyElementsOf(headers("CC: private & Vary: Cookie"));
    }
}
