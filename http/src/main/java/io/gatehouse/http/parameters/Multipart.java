package io.gatehouse.http.parameters;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The fields of a multipart/form-data body. A file gives its file name as the value; its content is not read. */
final class Multipart {
    static final int MAX_BYTES = 512 << 20;

    private static final int MAX_PART_HEADER = 16_384;
    private static final byte[] BLANK_LINE = "\r\n\r\n".getBytes(US_ASCII);

    private final ByteBuffer body;
    private final List<Field> fields = new ArrayList<>();
    private long textBytes;

    private Multipart(ByteBuffer body) {
        this.body = body;
    }

    static List<Field> parse(ByteBuffer body, @Nullable String contentType) {
        return new Multipart(body).readParts(delimiter(contentType));
    }

    static byte[] delimiter(@Nullable String contentType) {
        return HeaderText.parameter(contentType, "boundary")
                .filter(text -> !text.isEmpty() && text.length() <= 70)
                .map(boundary -> ("--" + boundary).getBytes(ISO_8859_1))
                .orElseThrow(() -> malformed("it has no boundary of 1 to 70 characters"));
    }

    /** Strict, because a part that only the back end sees would escape every check. */
    private List<Field> readParts(byte[] delimiter) {
        int at = find(delimiter, 0, body.limit());
        while (at >= 0) {
            int start = at + delimiter.length;
            int next = find(delimiter, start, body.limit());
            if (startsWith(start, "--") && next < 0) {
                return fields;
            }
            if (next < 0 || !startsWith(start, "\r\n") || !startsWith(next - 2, "\r\n")) {
                break;
            }
            readPart(start, next - 2);
            at = next;
        }
        throw malformed("its boundaries are not in order");
    }

    private void readPart(int start, int end) {
        int blank = find(BLANK_LINE, start, Math.min(end + 2, start + MAX_PART_HEADER));
        if (blank < 0) {
            throw malformed("a part's headers do not end");
        }
        List<String> headers = List.of(text(start, blank).strip().split("\r\n"));
        List<String> dispositions = headers.stream()
                .filter(line -> line.matches("(?is)content-disposition\\s*:.*"))
                .toList();
        if (dispositions.size() != 1
                || headers.stream()
                        .anyMatch(line -> !line.matches("[\\w-]+:[^\r\n]*")
                                || line.matches("(?i)content-transfer-encoding:\\s*(base64|quoted-printable).*"))) {
            throw malformed("a part's headers are ambiguous");
        }
        String disposition = dispositions.get(0);
        String name = HeaderText.parameter(disposition, "name")
                // PHP takes single quotes for quotes.
                .filter(given -> !given.startsWith("'")
                        && HeaderText.parameter(disposition, "name*").isEmpty())
                .orElseThrow(() -> malformed("a part has no plain name"));
        Optional<String> fileName =
                HeaderText.parameter(disposition, "filename").filter(given -> !given.isEmpty());
        Field.add(
                fields,
                new Field(
                        name,
                        fileName.orElseGet(() -> text(Math.min(blank + BLANK_LINE.length, end), end)),
                        fileName.isPresent()));
        HeaderText.parameter(disposition, "filename*")
                .ifPresent(encoded -> Field.add(
                        fields,
                        name,
                        PercentCoding.text(PercentCoding.decode(encoded.replaceFirst("^[^']*'[^']*'", ""), false))));
    }

    private String text(int start, int end) {
        textBytes += end - start;
        if (textBytes > RequestBody.MAX_BUFFERED) {
            throw new Refusal(413, "The form's fields are larger than " + RequestBody.MAX_BUFFERED + " bytes.");
        }
        byte[] bytes = new byte[end - start];
        body.get(start, bytes);
        return PercentCoding.text(bytes);
    }

    private boolean startsWith(int at, String text) {
        return at >= 0 && find(text.getBytes(US_ASCII), at, Math.min(body.limit(), at + text.length())) == at;
    }

    private int find(byte[] wanted, int from, int to) {
        return find(body, wanted, from, to);
    }

    /** In linear time (Knuth, Morris and Pratt), because a client chooses both the boundary and the body. */
    static int find(ByteBuffer body, byte[] wanted, int from, int to) {
        int[] fallback = new int[wanted.length];
        for (int i = 1; i < wanted.length; i++) {
            fallback[i] = matchedAfter(wanted[i], fallback[i - 1], wanted, fallback);
        }
        for (int at = from, same = 0; at < to; at++) {
            same = matchedAfter(body.get(at), same, wanted, fallback);
            if (same == wanted.length) {
                return at + 1 - same;
            }
        }
        return -1;
    }

    private static int matchedAfter(byte next, int matched, byte[] wanted, int[] fallback) {
        int same = matched;
        while (same > 0 && next != wanted[same]) {
            same = fallback[same - 1];
        }
        return next == wanted[same] ? same + 1 : 0;
    }

    private static Refusal malformed(String why) {
        return new Refusal(400, "The multipart body is malformed: " + why + ".");
    }
}
