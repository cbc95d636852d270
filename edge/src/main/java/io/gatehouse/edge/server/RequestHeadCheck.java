package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.netty.buffer.ByteBuf;
import java.util.regex.Pattern;

/**
 * Finds the end of an HTTP/1 request's head, and refuses whatever two parsers could read differently. It works on the
 * bytes, because a parser tidies such things up before anybody sees them.
 */
final class RequestHeadCheck {
    static final int MAX_BYTES = 64 << 10;
    private static final int MAX_LINES = 1000;
    private static final Pattern LENGTH = Pattern.compile("\\d{1,18}");

    /** Places count from the head's first byte. */
    private int checked;

    private int lineStart;
    private int lines;
    private int hosts;
    private boolean http10;
    private boolean framed;

    /** Goes on where it stopped. True once the head is whole; throws {@link Refusal}. */
    boolean isComplete(ByteBuf in) {
        int base = in.readerIndex();
        int available = Math.min(in.readableBytes(), MAX_BYTES);
        while (checked < available) {
            int control = in.forEachByte(
                    base + checked, available - checked, next -> next < 0 || (next >= ' ' && next != 0x7f));
            checked = control < 0 ? available : control - base;
            if (control < 0 || (in.getByte(control) == '\r' && checked + 1 == available)) {
                break;
            }
            if (in.getByte(control) == '\t' && lines > 0) {
                checked++;
                continue;
            }
            if (in.getByte(control) != '\r' || in.getByte(control + 1) != '\n') {
                throw bad("The request's head has a control character, or a line that does not end in CR LF.");
            }
            if (checked == lineStart) {
                return end();
            }
            if (lines++ == 0) {
                requestLine(in.toString(base, checked, ISO_8859_1));
            } else {
                headerLine(in, base + lineStart, control);
            }
            checked += 2;
            lineStart = checked;
        }
        if (in.readableBytes() >= MAX_BYTES) {
            throw new Refusal(lines == 0 ? 414 : 431, "The request's head is longer than " + MAX_BYTES + " bytes.");
        }
        return false;
    }

    private void requestLine(String line) {
        int first = line.indexOf(' ');
        int last = line.lastIndexOf(' ');
        if (first <= 0
                || last <= first + 1
                || line.indexOf(' ', first + 1) != last
                || !HeaderText.isToken(line.substring(0, first))) {
            throw bad("The request's first line is not a method, an address and a version.");
        }
        http10 = line.endsWith(" HTTP/1.0");
        if (!http10 && !line.endsWith(" HTTP/1.1")) {
            throw new Refusal(
                    line.substring(last).matches(" HTTP/\\d\\.\\d") ? 505 : 400,
                    "This version of HTTP is not spoken here.");
        }
    }

    private void headerLine(ByteBuf in, int from, int to) {
        if (lines > MAX_LINES) {
            throw new Refusal(431, "The request has more than " + MAX_LINES + " headers.");
        }
        int colon = in.indexOf(from, to, (byte) ':');
        String name = colon < 0 ? "" : in.toString(from, colon - from, ISO_8859_1);
        if (!HeaderText.isToken(name)) {
            throw bad("A header is folded, or has no proper name.");
        }
        boolean length = name.equalsIgnoreCase("Content-Length");
        if (length || name.equalsIgnoreCase("Transfer-Encoding")) {
            String value = in.toString(colon + 1, to - colon - 1, ISO_8859_1).trim();
            if (framed || !(length ? LENGTH.matcher(value).matches() : !http10 && value.equalsIgnoreCase("chunked"))) {
                throw ambiguous();
            }
            framed = true;
        } else if (name.equalsIgnoreCase("Sec-WebSocket-Key1")) {
            // A draft of WebSocket gave such a request eight bytes of body, and some parsers still do.
            throw ambiguous();
        } else if (name.equalsIgnoreCase("Host")) {
            hosts++;
        }
    }

    private boolean end() {
        if (lines == 0 || hosts > 1 || (hosts == 0 && !http10)) {
            throw bad("The request needs one Host header.");
        }
        return true;
    }

    private static Refusal ambiguous() {
        return bad("The length of the request's body is ambiguous.");
    }

    private static Refusal bad(String reason) {
        return new Refusal(400, reason);
    }
}
