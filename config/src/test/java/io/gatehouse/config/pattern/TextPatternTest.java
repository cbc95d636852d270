package io.gatehouse.config.pattern;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextPatternTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            b+                     | abbc          | true
            ^B                     | b             | false
            PCRE(cs,ci)/^B/        | b             | true
            a(?!b)                 | ab            | false
            (a)\\1                 | aa            | true
            GLOB//a/*/c/           | /a//b/c/      | true
            GLOB//a/*/c/           | /a/b/b/c      | false
            GLOB//a/*/             | /a/           | false
            GLOB//a/**.p?f/        | /a/b/c.pdf    | true
            GLOB/[!a-c]\\*/        | d*            | true
            GLOB/[!a-c]\\*/        | dx            | false
            CIDR/10.4.12.0/22/     | 10.4.15.255   | true
            CIDR/10.4.12.0/22/     | 10.4.16.0     | false
            CIDR/2001:db8::/32/    | 2001:DB8::1   | true
            CIDR/127.0.0.0/8/      | localhost     | false
            """)
    void eachTypeMatchesAsDocumented(String pattern, String text, boolean matches) {
        assertThat(TextPattern.parse(pattern).test(text)).isEqualTo(matches);
    }

    @Test
    void aHostileInputEndsEitherWay() {
        String hostile = "a".repeat(20_000) + "!";
        assertThat(TextPattern.parse("^(a+)+$").test(hostile)).isFalse();
        assertThatThrownBy(() -> TextPattern.parse("^(a+)+\\1$").test(hostile))
                .isInstanceOf(PatternBudgetException.class);
    }

    @ParameterizedTest
    @CsvSource({
        "/public/,/public/a,true",
        "/public/.*,/secret/public/a,false",
        ".*\\.css,/a.css,true",
        ".*\\.css,/a.php/b.css/c,false",
        "\\.css$,/a.css,true"
    })
    void anExclusionCoversNoMoreThanItSays(String pattern, String path, boolean covers) {
        assertThat(((Regex) TextPattern.parse(pattern)).coversPath(path)).isEqualTo(covers);
    }
}
