package io.gatehouse.http.parameters;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestBody;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Takes a field of the gateway's own out of a form's body. The back end gets every other byte. */
public final class OwnField {
    public static final String MULTIPART = "multipart/form-data";

    private static final int PEEK = 8192;
    private static final int MAX_FIELD = 64 << 10;
    private static final int MAX_COPIES = 16;
    private static final byte[] AMPERSAND = {'&'};

    private record Span(int from, int to, String value) {}

    private OwnField() {}

    /**
     * Returns its values. In a body too large to buffer at no cost, only the start is searched, unless the field is
     * {@code needed} and not there.
     */
    public static List<String> take(Headers headers, RequestBody body, String name, boolean needed) {
        String contentType = headers.first("Content-Type");
        String type = HeaderText.mediaType(contentType);

        boolean multipart = type.equals(MULTIPART);
        if (body.isEmpty() || headers.has("Content-Encoding") || !(multipart || type.equals(UrlEncoded.MEDIA_TYPE))) {
            return List.of();
        }
        BiFunction<ByteBuffer, Boolean, List<Span>> search = multipart
                ? (bytes, whole) -> parts(bytes, Multipart.delimiter(contentType), name)
                : (bytes, whole) -> pairs(bytes, whole, name);
        boolean small = body.length() >= 0 ? body.length() <= RequestBody.MAX_BUFFERED : body.fitsIn(PEEK);
        List<Span> spans = small ? List.of() : search.apply(ByteBuffer.wrap(body.peek(PEEK)), false);
        if (small || (needed && spans.isEmpty())) {
            spans = search.apply(body.buffer(Multipart.MAX_BYTES), true);
        }
        for (int i = spans.size() - 1; i >= 0; i--) {
            cut(body, spans.get(i));
        }

        return spans.stream().map(Span::value).toList();
    }

    private static List<Span> pairs(ByteBuffer bytes, boolean whole, String name) {
        byte[] start = (name + "=").getBytes(US_ASCII);
        List<Span> spans = new ArrayList<>();
        boolean keptAny = false;
        for (int from = 0, to; from < bytes.limit() && spans.size() < MAX_COPIES; from = to + 1) {
            int separator = Multipart.find(bytes, AMPERSAND, from, bytes.limit());
            to = separator < 0 ? bytes.limit() : separator;
            if ((whole || separator >= 0)
                    && to - from <= MAX_FIELD
                    && Multipart.find(bytes, start, from, Math.min(to, from + start.length)) == from) {
                String value = text(bytes, from + start.length, to);
                spans.add(
                        keptAny
                                ? new Span(from - 1, to, value)
                                : new Span(from, Math.min(to + 1, bytes.limit()), value));
            } else {
                keptAny = true;
            }
        }
        return spans;
    }

    private static List<Span> parts(ByteBuffer bytes, byte[] delimiter, String name) {
        Pattern own = Pattern.compile("\r\n(?i:content-disposition: *form-data; *name)=\"" + Pattern.quote(name)
                + "\"\r\n(?:[^\r\n]++\r\n)*+\r\n([^\r\n]*)\r\n");
        List<Span> spans = new ArrayList<>();
        int from = Multipart.find(bytes, delimiter, 0, bytes.limit());
        while (from >= 0 && spans.size() < MAX_COPIES) {
            int next = Multipart.find(bytes, delimiter, from + delimiter.length, bytes.limit());
            Matcher part = own.matcher(
                    next >= 0 && next - from <= MAX_FIELD ? text(bytes, from + delimiter.length, next) : "");
            if (part.matches()) {
                spans.add(new Span(from, next, part.group(1)));
            }
            from = next;
        }
        return spans;
    }

    private static String text(ByteBuffer bytes, int from, int to) {
        return ISO_8859_1.decode(bytes.slice(from, to - from)).toString();
    }

    private static void cut(RequestBody body, Span span) {
        body.transform(in -> new Without(in, span), body.length() < 0 ? -1 : body.length() - (span.to - span.from));
    }

    private static final class Without extends FilterInputStream {
        private final Span span;
        private long position;

        Without(InputStream in, Span span) {
            super(in);
            this.span = span;
        }

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
        }

        @Override
        public int read(byte[] into, int offset, int most) throws IOException {
            if (position == span.from) {
                in.skipNBytes(span.to - span.from);
                position = span.to;
            }
            int count = in.read(into, offset, position < span.from ? (int) Math.min(most, span.from - position) : most);
            position += Math.max(0, count);
            return count;
        }
    }
}
