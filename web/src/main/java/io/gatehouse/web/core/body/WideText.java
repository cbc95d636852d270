package io.gatehouse.web.core.body;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.HeaderText;
import io.gatehouse.web.core.exchange.Reply;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Shows UTF-16 text to a stage as UTF-8, and turns its output back. Other text passes as the bytes that it is. */
final class WideText extends ByteStage {
    private static final Pattern TEXT = Pattern.compile("text/(?!event-stream).*|.*(xml|json|javascript)");
    private static final Pattern DECLARED = Pattern.compile("(?i)charset\\s*=\\s*\"?utf-16(be)?");

    private final String contentType;
    private final Reply.Stage stage;
    private final byte[] start = new byte[2];
    private int held;
    private @Nullable OutputStream chosen;

    private WideText(String contentType, Reply.Stage stage, OutputStream out) {
        super(out);
        this.contentType = contentType;
        this.stage = stage;
    }

    static OutputStream narrowed(@Nullable String contentType, Reply.Stage stage, OutputStream out) throws IOException {
        return contentType != null
                        && TEXT.matcher(HeaderText.mediaType(contentType)).matches()
                ? new WideText(contentType, stage, out)
                : stage.open(out);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        int taken = chosen == null ? Math.min(count, start.length - held) : 0;
        if (chosen == null && held == 0 && count >= start.length) {
            chosen = open(bytes[offset], bytes[offset + 1]);
            taken = 0;
        }
        System.arraycopy(bytes, offset, start, held, taken);
        held += taken;
        if (chosen != null || held == start.length) {
            target().write(bytes, offset + taken, count - taken);
        }
    }

    private OutputStream target() throws IOException {
        if (chosen == null) {
            chosen = open(start[0], start[1]);
            chosen.write(start, 0, held);
        }
        return chosen;
    }

    private OutputStream open(byte first, byte second) throws IOException {
        int mark = (first & 0xff) << 8 | (second & 0xff);
        Matcher declared = DECLARED.matcher(contentType);
        if (mark != 0xfeff && mark != 0xfffe && !declared.find()) {
            return stage.open(out);
        }
        Charset wide = mark == 0xfeff || (mark != 0xfffe && declared.group(1) != null)
                ? StandardCharsets.UTF_16BE
                : StandardCharsets.UTF_16LE;
        return new Transcoder(wide, UTF_8, stage.open(new Transcoder(UTF_8, wide, out)));
    }

    @Override
    public void flush() throws IOException {
        if (chosen != null) {
            chosen.flush();
        }
    }

    @Override
    public void close() throws IOException {
        target().close();
    }

    private static final class Transcoder extends ByteStage {
        private final CharsetDecoder from;
        private final Charset to;
        private ByteBuffer rest = ByteBuffer.allocate(0);

        Transcoder(Charset from, Charset to, OutputStream out) {
            super(out);
            this.from = from.newDecoder().onMalformedInput(CodingErrorAction.REPLACE);
            this.to = to;
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            rest = ByteBuffer.allocate(rest.remaining() + count)
                    .put(rest)
                    .put(bytes, offset, count)
                    .flip();
            convert(false);
        }

        private void convert(boolean last) throws IOException {
            CharBuffer text = CharBuffer.allocate(rest.remaining() + 1);
            from.decode(rest, text, last);
            out.write(text.flip().toString().getBytes(to));
        }

        @Override
        public void close() throws IOException {
            convert(true);
            out.close();
        }
    }
}
