package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WebUrlTest {
    private static final WebUrl BASE = new WebUrl("https://site", "/a/b/page", "x=1", "", WebUrl.Form.ABSOLUTE);

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            c                    | https://site/a/b/c
            ../c/./d/..          | https://site/a/c/
            ../../../%2E%2e/c    | https://site/c
            ?y=2#f?g             | https://site/a/b/page?y=2#f?g
            `#top`               | https://site/a/b/page?x=1#top
            ` /c\td `            | https://site/cd
            \\c\\d?\\            | https://site/c/d?\\
            /\\other/c           | https://other/c
            HTTPS://SITE:443     | https://site/
            https:c              | https://site/a/b/c
            http:other           | http://other/
            https://site@other/  | https://site@other/
            /.//other            | https://site/other
            /ü "?ü '€            | https://site/%C3%BC%20%22?%FC%20%27%26%238364%3B
            a/b:c                | https://site/a/b/a/b:c
            java\tscript:go()    |
            mailto:a@site        |
            """)
    void resolvesAsABrowserDoes(String reference, String expected) {
        WebUrl url = BASE.resolve(reference, ISO_8859_1);
        assertThat(url == null ? null : url.origin() + url.pathAndQuery() + url.fragment())
                .isEqualTo(expected);
    }
}
