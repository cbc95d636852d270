package io.gatehouse.web.feature.compression;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.http.Headers;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CodingTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gzip, deflate, br         | br
            deflate, GZIP             | gzip
            x-gzip                    | gzip
            br;q=0.5, deflate ; q=0.6 | deflate
            *                         | br
            *;q=0.5, br;q=0           | gzip
            gzip;q=0.000              | none
            gzip;q=high               | none
            gzip;q=0.5, identity      | none
            identity, zstd            | none
            """)
    void theHighestWeightWins(String header, String expected) {
        Headers request = new Headers();
        request.add("Accept-Encoding", header);
        assertThat(Coding.choose(request.tokens("Accept-Encoding"), List.of(Coding.values()))
                        .map(Coding::token)
                        .orElse("none"))
                .isEqualTo(expected);
    }
}
