package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.parser.Parser;
import org.jspecify.annotations.Nullable;

/** Turns a page's bytes into the text that a browser reads, for the few places that are rewritten. */
public final class PageText {
    private static final Charset WESTERN = Charset.forName("windows-1252");
    private static final Pattern CHARSET = Pattern.compile("(?i)charset\\s*=\\s*[\"']?([\\w:.-]+)");

    private @Nullable Charset declared;

    public PageText(@Nullable String contentType) {
        declare(requireNonNullElse(contentType, ""));
    }

    /** Takes the charset of a Content-Type. As in a browser, the first that is known holds. */
    public void declare(String contentType) {
        Matcher found = CHARSET.matcher(contentType);
        if (declared != null || !found.find()) {
            return;
        }
        String name = found.group(1).toLowerCase(Locale.ROOT);
        if (name.matches("(us-)?ascii|latin1|iso-?8859-1")) {
            declared = WESTERN;
        } else if (name.startsWith("utf")) {
            declared = UTF_8;
        } else if (Character.isLetter(name.charAt(0))
                && Charset.isSupported(name)
                && Charset.forName(name).canEncode()) {
            declared = Charset.forName(name);
        }
    }

    /** Without a declaration: UTF-8 if these bytes are valid there. */
    public Charset charsetOf(String bytes) {
        if (declared != null) {
            return declared;
        }
        return isAscii(bytes) || new String(bytes.getBytes(ISO_8859_1), UTF_8).indexOf('\uFFFD') < 0 ? UTF_8 : WESTERN;
    }

    /** Each character of {@code bytes} stands for one. */
    public String decode(String bytes) {
        return isAscii(bytes) ? bytes : new String(bytes.getBytes(ISO_8859_1), charsetOf(bytes));
    }

    /** An attribute's value, with its character references resolved. */
    public String attribute(String written) {
        String text = decode(written);
        for (int at = text.indexOf('&'); at >= 0; at = text.indexOf('&', at + 1)) {
            if (!text.startsWith("&amp;", at) && !startsParameter(text, at + 1)) {
                return Parser.unescapeEntities(text, true);
            }
        }
        return text.replace("&amp;", "&");
    }

    /** Rewrites an attribute, if the tag has it. */
    public void rewrite(Tag tag, String attribute, Links change) {
        int index = tag.find(attribute);
        if (index >= 0) {
            rewrite(tag, index, change);
        }
    }

    void rewrite(Tag tag, int index, Links change) {
        String written = tag.written(index);
        String value = attribute(written);
        String result = change.rewrite(value, charsetOf(written));
        if (result != null && !result.equals(value)) {
            tag.set(index, result);
        }
    }

    /** In an attribute, {@code &name=} is never a reference. */
    private static boolean startsParameter(String text, int from) {
        int at = from;
        while (at < text.length() && ScanBuffer.isLetter(text.charAt(at))) {
            at++;
        }
        return text.startsWith("=", at);
    }

    /** ASCII that means this text between such quotes, whatever the page's charset. */
    public static String escape(String text, char quote) {
        int plain = 0;
        while (plain < text.length() && !needsEscape(text.charAt(plain), quote)) {
            plain++;
        }
        if (plain == text.length()) {
            return text;
        }
        StringBuilder escaped = new StringBuilder(text.length() + 16);
        text.codePoints().forEach(c -> {
            if (needsEscape(c, quote)) {
                escaped.append(c == '&' ? "&amp;" : "&#" + c + ";");
            } else {
                escaped.append((char) c);
            }
        });
        return escaped.toString();
    }

    private static boolean needsEscape(int c, char quote) {
        return c == '&' || c == '<' || c == quote || c > '~';
    }

    private static boolean isAscii(String bytes) {
        for (int i = 0; i < bytes.length(); i++) {
            if (bytes.charAt(i) > 0x7f) {
                return false;
            }
        }
        return true;
    }
}
