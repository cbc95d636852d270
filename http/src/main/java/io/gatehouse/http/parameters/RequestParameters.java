package io.gatehouse.http.parameters;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import java.nio.charset.Charset;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The parameters of the query and the body. The body is parsed when first asked for, and stays whole. */
public final class RequestParameters {

    /** Kinds of body that are parsed only where a component asks for it. Form bodies always are. */
    public enum Format {
        MULTIPART,
        JSON,
        GWT
    }

    private final Headers headers;
    private final RequestBody body;
    private final Supplier<@Nullable String> query;
    private final Set<Format> formats = EnumSet.noneOf(Format.class);
    private @Nullable List<Field> bodyFields;

    public RequestParameters(Headers headers, RequestBody body, Supplier<@Nullable String> query) {
        this.headers = headers;
        this.body = body;
        this.query = query;
    }

    public void enable(Format format) {
        if (formats.add(format) && bodyFields != null && bodyFields.isEmpty()) {
            reset();
        }
    }

    /** Forgets what was parsed, for after a filter has changed the body. */
    public void reset() {
        bodyFields = null;
    }

    public List<Field> inQuery() {
        return UrlEncoded.parse(query.get());
    }

    public List<Field> inBody() {
        if (bodyFields == null) {
            bodyFields = body.isEmpty() ? List.of() : parseBody();
        }
        return bodyFields;
    }

    public List<Field> all() {
        return Stream.concat(inQuery().stream(), inBody().stream()).toList();
    }

    public Optional<String> first(String name) {
        return valueIn(inQuery(), name).or(() -> valueIn(inBody(), name));
    }

    public static Optional<String> valueIn(List<Field> fields, String name) {
        return fields.stream()
                .filter(field -> field.name().equals(name))
                .map(Field::value)
                .findFirst();
    }

    private List<Field> parseBody() {
        String contentType = headers.first("Content-Type");
        String type = HeaderText.mediaType(contentType);
        if (type.equals(UrlEncoded.MEDIA_TYPE)) {
            return UrlEncoded.parse(
                    new String(plainBody().bytes(RequestBody.MAX_BUFFERED), ISO_8859_1), charset(contentType));
        }
        if (formats.contains(Format.MULTIPART) && type.equals("multipart/form-data")) {
            return Multipart.parse(plainBody().buffer(Multipart.MAX_BYTES), contentType);
        }
        if (formats.contains(Format.JSON) && (type.equals("application/json") || type.endsWith("+json"))) {
            return JsonFields.parse(charset(contentType).apply(plainBody().bytes(RequestBody.MAX_BUFFERED)));
        }
        if (formats.contains(Format.GWT) && type.endsWith("x-gwt-rpc")) {
            return GwtFields.parse(charset(contentType).apply(plainBody().bytes(RequestBody.MAX_BUFFERED)));
        }
        return List.of();
    }

    private RequestBody plainBody() {
        if (!List.of("identity").containsAll(headers.tokens("Content-Encoding"))) {
            throw new Refusal(415, "The parameters in a compressed body cannot be checked.");
        }
        return body;
    }

    private static Function<byte[], String> charset(@Nullable String contentType) {
        Optional<String> name = HeaderText.parameter(contentType, "charset");
        if (name.isEmpty()) {
            return PercentCoding::text;
        }
        try {
            Charset charset = Charset.forName(name.get());
            // Many back ends ignore the parameter; in UTF-16 or EBCDIC they would read other text than was checked.
            if (new String("a=<'".getBytes(US_ASCII), charset).equals("a=<'")) {
                return bytes -> new String(bytes, charset);
            }
        } catch (IllegalArgumentException e) {
            throw new Refusal(415, "The body's character set is not known.");
        }
        throw new Refusal(415, "The body's character set is not based on ASCII.");
    }
}
