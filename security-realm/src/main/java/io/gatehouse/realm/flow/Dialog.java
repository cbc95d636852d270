package io.gatehouse.realm.flow;

import io.gatehouse.tokens.PublicApi;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * What to show the user. A label is the key of a built-in text, or else the text itself; where it has {@code {0}}, the
 * element's value is put in. What a user typed belongs in values, which always stay text.
 *
 * @param status 0 leaves the status to the renderer
 * @param headers for the response, such as WWW-Authenticate
 */
@PublicApi
public record Dialog(String name, String label, List<Element> elements, int status, Map<String, String> headers) {

    public Dialog {
        elements = List.copyOf(elements);
        headers = Map.copyOf(headers);
    }

    public static Dialog of(String name, String label, Element... elements) {
        return new Dialog(name, label, List.of(elements), 0, Map.of());
    }

    @PublicApi
    public enum Kind {
        TEXT,
        PW_TEXT,
        HIDDEN,
        CHECKBOX,
        RADIO,
        ERROR,
        INFO,
        IMAGE,
        LINK,
        SUBMIT
    }

    @PublicApi
    public record Element(Kind kind, String name, String label, String value) {
        public static Element of(Kind kind, String name, String label) {
            return new Element(kind, name, label, "");
        }
    }

    /** With one more element, before the others. */
    public Dialog preceded(Element element) {
        return new Dialog(
                name,
                label,
                Stream.concat(Stream.of(element), elements.stream()).toList(),
                status,
                headers);
    }

    public Dialog withError(String message) {
        return preceded(Element.of(Kind.ERROR, "lasterror", message));
    }

    public Dialog withStatus(int code, Map<String, String> responseHeaders) {
        return new Dialog(name, label, elements, code, responseHeaders);
    }
}
