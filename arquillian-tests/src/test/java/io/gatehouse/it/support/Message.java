package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An HTTP/1.1 request or response exactly as it crossed the wire. Each character stands for one byte. */
public record Message(String startLine, List<String> lines, String body) {

    /** Null at the end of the connection. */
    static Message readHead(InputStream in) throws IOException {
        String start = readLine(in);
        List<String> lines = new ArrayList<>();
        for (String line = start == null ? "" : readLine(in); line != null && !line.isEmpty(); line = readLine(in)) {
            lines.add(line);
        }
        return start == null ? null : new Message(start, lines, "");
    }

    /** Throws if the body is cut short. */
    Message withBodyFrom(InputStream in, boolean untilClose) throws IOException {
        if (header("Transfer-Encoding") != null) {
            StringBuilder all = new StringBuilder();
            for (String chunk = readChunk(in); !chunk.isEmpty(); chunk = readChunk(in)) {
                all.append(chunk);
            }
            return new Message(startLine, lines, all.toString());
        }
        String length = header("Content-Length");
        return new Message(
                startLine,
                lines,
                length != null
                        ? readExactly(in, Integer.parseInt(length))
                        : untilClose ? new String(in.readAllBytes(), ISO_8859_1) : "");
    }

    /** Empty for the last chunk. */
    public static String readChunk(InputStream in) throws IOException {
        String size = readLine(in);
        if (size == null) {
            throw new EOFException("The last chunk is missing.");
        }
        String chunk = readExactly(in, Integer.parseInt(size, 16));
        readExactly(in, 2);
        return chunk;
    }

    public static String readExactly(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException("The body is cut short.");
        }
        return new String(bytes, ISO_8859_1);
    }

    private static String readLine(InputStream in) throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                return null;
            }
            line.append((char) next);
        }
        return line.toString().replaceFirst("\r\\z", "");
    }

    public static String utf8(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    public List<String> headers(String name) {
        return lines.stream()
                .filter(line -> line.regionMatches(true, 0, name + ":", 0, name.length() + 1))
                .map(line -> line.substring(name.length() + 1).trim())
                .toList();
    }

    public String header(String name) {
        return headers(name).stream().findFirst().orElse(null);
    }

    public int status() {
        return Integer.parseInt(startLine.split(" ")[1]);
    }

    public String location() {
        return header("Location");
    }

    public String method() {
        return startLine.split(" ")[0];
    }

    public String target() {
        return startLine.split(" ")[1];
    }

    /** The first group of the first match in the body. */
    public String find(String regex) {
        Matcher found = Pattern.compile(regex, Pattern.DOTALL).matcher(body);
        assertThat(found.find()).as("%s in %s", regex, this).isTrue();
        return found.group(1).replace("&amp;", "&");
    }

    public String formAction() {
        return find("<form[^>]* action=\"([^\"]*)\"");
    }

    public String token() {
        return header("isiwebsectoken");
    }

    /** A field of the delegated SecToken; null if it has none. */
    public String tokenField(String name) {
        Matcher field = Pattern.compile("<(?:" + name + "|field name=\"" + name + "\")>([^<]*)<")
                .matcher(token());
        return field.find() ? field.group(1) : null;
    }
}
