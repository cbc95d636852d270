package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.ByteStage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites the URLs of a style sheet as its bytes stream by: url(), and the strings of @import and image-set(). */
public final class CssScanner extends ByteStage {
    private static final Pattern ESCAPE =
            Pattern.compile("\\\\(?:(\\p{XDigit}{1,6})(?:\r\n|\\s)?|\r\n|[\n\r\f]|(.))", Pattern.DOTALL);
    private static final int LOOK_AHEAD = "-webkit-image-set(".length();

    private enum State {
        RULES,
        COMMENT,
        STRING,
        BEFORE_URL,
        URL
    }

    private final Links links;
    private final PageText text;
    private final ScanBuffer sheet;
    private State state = State.RULES;
    private int position;

    /** Where the URL that is being read begins; -1 for a string that is none. */
    private int urlStart = -1;

    private int terminator;
    private boolean escaped;
    private boolean inWord;
    private boolean afterImport;

    /** How many brackets are open since an image-set. */
    private int imageSetDepth;

    public CssScanner(Links links, PageText text, OutputStream out) {
        super(out);
        this.links = links;
        this.text = text;
        this.sheet = new ScanBuffer(out);
    }

    /** For the declarations of an attribute. */
    public static String rewrite(String css, Links links) {
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        try (CssScanner scanner = new CssScanner(links, new PageText("charset=utf-8"), result)) {
            scanner.write(css.getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return result.toString(UTF_8);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        sheet.feed(bytes, offset, count, () -> scan(sheet.length - LOOK_AHEAD));
    }

    private void scan(int end) throws IOException {
        for (; position < end; position++) {
            int c = sheet.bytes[position];
            if (state == State.RULES) {
                readRules(c);
            } else if (state == State.BEFORE_URL) {
                if (!ScanBuffer.isSpace(c)) {
                    beginValue(c, true);
                }
            } else if (state != State.COMMENT) {
                readValue(c);
            } else if (sheet.startsWith(position, "*/")) {
                position++;
                state = State.RULES;
            }
        }
        urlStart = position - urlStart > Links.MAX_LENGTH ? -1 : urlStart;
        int keep = urlStart >= 0 ? urlStart : position;
        sheet.pass(keep);
        sheet.dropBefore(keep);
        position -= keep;
        urlStart = Math.min(urlStart, 0);
    }

    private void readRules(int c) {
        boolean wordGoesOn = escaped || c == '\\' || c == '-' || c == '_' || c < 0 || Character.isLetterOrDigit(c);
        escaped = !escaped && c == '\\';
        if (wordGoesOn && !inWord) {
            beginWord();
        } else if (!wordGoesOn) {
            readPunctuation(c);
        }
        inWord = wordGoesOn && state == State.RULES;
    }

    private void beginWord() {
        if (sheet.startsWith(position, "url(")) {
            position += "url".length();
            state = State.BEFORE_URL;
        } else if (sheet.startsWith(position, "image-set(") || sheet.startsWith(position, "-webkit-image-set(")) {
            position = sheet.indexOf('(', position) - 1;
            imageSetDepth = -1;
        }
    }

    private void readPunctuation(int c) {
        if (c == '"' || c == '\'') {
            beginValue(c, afterImport || imageSetDepth == 1);
        } else if (c == '/' && sheet.startsWith(position, "/*")) {
            position++;
            state = State.COMMENT;
        } else if (c == '@') {
            afterImport = sheet.startsWith(position, "@import");
        } else if (c == ';' || c == '{' || c == '}') {
            afterImport = false;
            imageSetDepth = 0;
        } else if (imageSetDepth != 0 && (c == '(' || c == ')')) {
            imageSetDepth = Math.max(0, imageSetDepth) + (c == '(' ? 1 : -1);
        }
    }

    private void beginValue(int c, boolean isUrl) {
        boolean quoted = c == '"' || c == '\'';
        // The bracket of url("...") is closed in the rules.
        imageSetDepth += quoted && state == State.BEFORE_URL && imageSetDepth > 0 ? 1 : 0;
        state = quoted ? State.STRING : State.URL;
        terminator = quoted ? c : ')';
        position -= quoted ? 0 : 1;
        urlStart = isUrl ? position + 1 : -1;
        afterImport = false;
    }

    private void readValue(int c) throws IOException {
        if (escaped || c == '\\') {
            escaped = escaped ? c == '\r' && sheet.startsWith(position, "\r\n") : true;
        } else if (c == terminator || (state == State.STRING && (c == '\n' || c == '\r' || c == '\f'))) {
            if (c == terminator && urlStart >= 0 && position - urlStart <= Links.MAX_LENGTH) {
                rewriteUrl();
            }
            urlStart = -1;
            state = State.RULES;
        }
    }

    private void rewriteUrl() throws IOException {
        String written = sheet.text(urlStart, position);
        String changed = links.rewrite(unescape(text.decode(written)), text.charsetOf(written));
        if (changed != null) {
            sheet.replace(urlStart, position, escape(changed));
        }
    }

    private static String unescape(String value) {
        return value.indexOf('\\') < 0
                ? value
                : ESCAPE.matcher(value).replaceAll(found -> {
                    int code = found.group(1) == null ? -1 : Integer.parseInt(found.group(1), 16);
                    return Matcher.quoteReplacement(
                            code < 0
                                    ? requireNonNullElse(found.group(2), "")
                                    : Character.toString(Character.isValidCodePoint(code) ? code : 0xfffd));
                });
    }

    private static String escape(String url) {
        StringBuilder escaped = new StringBuilder(url.length());
        url.codePoints()
                .forEach(c -> escaped.append(
                        c <= ' ' || c > '~' || "\"'()\\<".indexOf(c) >= 0
                                ? "\\%06x".formatted(c)
                                : Character.toString(c)));
        return escaped.toString();
    }

    @Override
    public void close() throws IOException {
        scan(sheet.length);
        sheet.finish();
        out.close();
    }
}
