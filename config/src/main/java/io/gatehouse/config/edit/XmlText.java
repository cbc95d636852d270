package io.gatehouse.config.edit;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.xml.XmlReader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** An XML document that is edited as text, so that comments, layout and all else outside an edit stay as they are. */
final class XmlText {
    private static final Pattern MARKUP = Pattern.compile(
            "<!--.*?-->|<!\\[CDATA\\[.*?]]>|<\\?.*?\\?>|<!DOCTYPE[^\\[>]*+(?:\\[.*?]\\s*)?>|<(/?)([^\\s/>]++)(?:[^>\"']++|\"[^\"]*+\"|'[^']*+')*+>",
            Pattern.DOTALL);
    private static final Pattern ATTRIBUTE = Pattern.compile("\\s+([^\\s=]+)\\s*=\\s*(\"[^\"]*\"|'[^']*')");
    private static final Pattern ENCODED = Pattern.compile(
            "<!--.*?-->|<!\\[CDATA\\[(.*?)]]>|&(lt|gt|amp|quot|apos|#\\d+|#x\\p{XDigit}+);", Pattern.DOTALL);
    private static final String STEP = "  ";

    /** The places of an element's tags. It is valid until the next edit. */
    record Node(String tag, int start, int contentStart, int contentEnd, int end, List<Node> all) {
        List<Node> children(String name) {
            return all.stream()
                    .filter(child ->
                            child.tag.substring(child.tag.indexOf(':') + 1).equals(name))
                    .toList();
        }

        boolean closesItself() {
            return contentStart == end;
        }
    }

    private final String newline;
    private String text;
    private Node root;

    XmlText(String text) {
        XmlReader.requireWellFormed(text);
        this.text = text;
        this.newline = text.contains("\r\n") ? "\r\n" : "\n";
        this.root = scan(text);
    }

    private static Node scan(String text) {
        Deque<Node> open = new ArrayDeque<>(List.of(new Node("", 0, 0, 0, 0, new ArrayList<>())));
        for (Matcher tag = MARKUP.matcher(text); tag.find(); ) {
            if (tag.group(2) == null) {
                continue;
            }
            if (tag.group(1).isEmpty()) {
                Node begun = new Node(tag.group(2), tag.start(), tag.end(), tag.end(), tag.end(), new ArrayList<>());
                if (tag.group().endsWith("/>")) {
                    open.element().all.add(begun);
                } else {
                    open.push(begun);
                }
            } else {
                Node begun = open.pop();
                open.element()
                        .all
                        .add(new Node(begun.tag, begun.start, begun.contentStart, tag.start(), tag.end(), begun.all));
            }
        }
        return open.element().all.get(0);
    }

    Node root() {
        return root;
    }

    String value(Node node) {
        return decode(text.substring(node.contentStart, node.contentEnd))
                .replace("\r\n", "\n")
                .strip();
    }

    List<String> values(Node parent, String name) {
        return parent.children(name).stream().map(this::value).toList();
    }

    /** Empty if there is no such child. */
    String value(Node parent, String name) {
        return values(parent, name).stream().findFirst().orElse("");
    }

    Map<String, String> attributes(Node node) {
        Map<String, String> attributes = new LinkedHashMap<>();
        attributesOf(node)
                .results()
                .forEach(found -> attributes.put(
                        found.group(1),
                        decode(found.group(2).substring(1, found.group(2).length() - 1))));
        return attributes;
    }

    private Matcher attributesOf(Node node) {
        return ATTRIBUTE.matcher(text).region(node.start, node.contentStart);
    }

    /** An empty value removes the attribute. */
    void setAttribute(Node node, String name, String value) {
        String written = value.isEmpty() ? "" : name + "=\"" + escape(value).replace("\"", "&quot;") + "\"";
        int tagEnd = node.contentStart - (node.closesItself() ? 2 : 1);
        attributesOf(node)
                .results()
                .filter(found -> found.group(1).equals(name))
                .findFirst()
                .ifPresentOrElse(
                        found -> splice(value.isEmpty() ? found.start() : found.start(1), found.end(), written),
                        () -> splice(tagEnd, tagEnd, value.isEmpty() ? "" : " " + written));
    }

    void setValue(Node node, String value) {
        splice(node.start, node.end, element(node.tag, value));
    }

    /** After the element's last line, and indented as that is. */
    void addLine(Node node, String line) {
        if (node.closesItself()) {
            setValue(node, line);
            return;
        }
        int end = node.contentStart
                + text.substring(node.contentStart, node.contentEnd)
                        .stripTrailing()
                        .length();
        String last = text.substring(lineStart(end), end);
        String indent = last.substring(0, last.length() - last.stripLeading().length());
        splice(end, end, "\n" + indent + (lineStart(end) > node.start ? "" : STEP) + escape(line));
    }

    /** With its line, if it stands alone on it. */
    void remove(Node node) {
        int lineEnd = text.indexOf('\n', node.end) + 1;
        boolean alone = startsLine(node)
                && lineEnd > 0
                && text.substring(node.end, lineEnd).isBlank();
        splice(alone ? lineStart(node.start) : node.start, alone ? lineEnd : node.end, "");
    }

    String source(Node node) {
        return text.substring(node.start, node.end).replace("\r\n", "\n");
    }

    void insertBefore(Node node, String xml) {
        splice(node.start, node.start, xml + separator(node));
    }

    void insertAfter(Node node, String xml) {
        splice(node.end, node.end, separator(node) + xml);
    }

    /** After the last child of that name, or else as the last child. */
    void append(Node parent, String name, String xml) {
        List<Node> siblings = parent.children(name).isEmpty() ? parent.all : parent.children(name);
        if (!siblings.isEmpty()) {
            insertAfter(siblings.get(siblings.size() - 1), xml);
            return;
        }
        String line = "\n" + indentOf(parent) + STEP + xml;
        if (parent.closesItself()) {
            splice(parent.end - 2, parent.end, ">" + line + "\n" + indentOf(parent) + "</" + parent.tag + ">");
        } else {
            splice(parent.contentStart, parent.contentStart, line);
        }
    }

    private String separator(Node node) {
        return startsLine(node) ? "\n" + indentOf(node) : "";
    }

    private boolean startsLine(Node node) {
        return text.substring(lineStart(node.start), node.start).isBlank();
    }

    private String indentOf(Node node) {
        return startsLine(node) ? text.substring(lineStart(node.start), node.start) : "";
    }

    private int lineStart(int at) {
        return text.lastIndexOf('\n', at - 1) + 1;
    }

    private void splice(int from, int to, String replacement) {
        text = text.substring(0, from) + replacement.replace("\n", newline) + text.substring(to);
        root = scan(text);
    }

    void replace(Node node, String xml) {
        splice(node.start, node.end, xml);
    }

    static String emptyElement(String name, Map<String, String> attributes) {
        return attributes.entrySet().stream()
                .map(each ->
                        " " + each.getKey() + "=\"" + escape(each.getValue()).replace("\"", "&quot;") + "\"")
                .collect(Collectors.joining("", "<" + name, "/>"));
    }

    static String element(String name, String value) {
        return "<" + name + ">" + escape(value) + "</" + name + ">";
    }

    static String escape(String value) {
        if (Pattern.compile("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}&&[^\\t\\n\\r]]")
                .matcher(value)
                .find()) {
            throw new InvalidValueException("XML cannot hold control characters.");
        }
        return value.replace("\r", "")
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;");
    }

    private static String decode(String written) {
        return ENCODED.matcher(written)
                .replaceAll(found -> Matcher.quoteReplacement(
                        found.group(2) == null ? requireNonNullElse(found.group(1), "") : character(found.group(2))));
    }

    private static String character(String reference) {
        return switch (reference) {
            case "lt" -> "<";
            case "gt" -> ">";
            case "amp" -> "&";
            case "quot" -> "\"";
            case "apos" -> "'";
            default ->
                Character.toString(
                        reference.startsWith("#x")
                                ? Integer.parseInt(reference.substring(2), 16)
                                : Integer.parseInt(reference.substring(1)));
        };
    }

    @Override
    public String toString() {
        return text;
    }
}
