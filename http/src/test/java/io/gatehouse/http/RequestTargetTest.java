package io.gatehouse.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RequestTargetTest {
    private static final List<String> PIECES = List.of(
            "/", "/", "/", "admin", "a", ".", "..", ";", ";x", "%2e", "%2E", "%2f", "%5c", "\\", "%25", "%00", "%3b",
            "%20", "%61");

    /** How a careless back end finds its resource. */
    private static String resolve(String raw, boolean decodesFirst) {
        UnaryOperator<String> decode = text -> URLDecoder.decode(text, ISO_8859_1);
        String path =
                decodesFirst ? decode.apply(raw).replaceAll(";[^/]*", "") : decode.apply(raw.replaceAll(";[^/]*", ""));
        return Path.of(path.replace('\\', '/')).normalize().toString();
    }

    @Test
    void whateverIsAcceptedLeadsWhereTheMappingsThinkItDoes() {
        Random random = new Random(3);
        int accepted = 0;
        for (int i = 0; i < 20_000; i++) {
            String uri = "/"
                    + random.ints(1 + random.nextInt(6), 0, PIECES.size())
                            .mapToObj(PIECES::get)
                            .collect(Collectors.joining());
            try {
                RequestTarget target = RequestTarget.parse(uri, null);
                assertThat(resolve(target.rawPath(), false))
                        .as(uri)
                        .isEqualTo(Path.of(target.path()).toString());
                assertThat(Stream.concat(Stream.of(target.path()), target.otherReadings().stream())
                                .map(path -> Path.of(path).toString()))
                        .as(uri)
                        .contains(resolve(target.rawPath(), true));
                accepted++;
            } catch (Refusal refusal) {
                assertThat(refusal.status()).isEqualTo(400);
            }
        }
        assertThat(accepted).isGreaterThan(5000);
    }

    @Test
    void aStrayByteDoesNotChangeHowTheRestIsRead() {
        assertThat(RequestTarget.parse("/b%C3%BCro/%FF", null).path()).isEqualTo("/büro/ÿ");
    }
}
