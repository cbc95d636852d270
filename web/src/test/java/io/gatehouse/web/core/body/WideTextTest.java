package io.gatehouse.web.core.body;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.http.ByteStage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class WideTextTest {
    @Test
    void aStageSeesUtf16AsUtf8AndTheClientGetsUtf16() throws IOException {
        byte[] page = "\ufeff<p>Grüße \ud83d\ude00".getBytes(StandardCharsets.UTF_16LE);
        ByteArrayOutputStream seen = new ByteArrayOutputStream();
        ByteArrayOutputStream sent = new ByteArrayOutputStream();
        try (OutputStream in = WideText.narrowed(
                "text/html",
                to -> new ByteStage(to) {
                    @Override
                    public void write(byte[] bytes, int offset, int count) throws IOException {
                        seen.write(bytes, offset, count);
                        out.write(bytes, offset, count);
                    }
                },
                sent)) {
            for (byte next : page) {
                in.write(next);
            }
        }
        assertThat(seen.toString(UTF_8)).isEqualTo("\ufeff<p>Grüße \ud83d\ude00");
        assertThat(sent.toByteArray()).isEqualTo(page);
    }
}
