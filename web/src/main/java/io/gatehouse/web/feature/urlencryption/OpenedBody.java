package io.gatehouse.web.feature.urlencryption;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.OwnField;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.urlencryption.OpenedUrl.Pair;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The fields of a form body, after the gateway's tokens have been taken out of it. */
record OpenedBody(List<Pair> pairs, List<FormSeal> forms, boolean bound) {
    static OpenedBody of(Exchange exchange, LinkOpener opener) {
        List<FormSeal> forms = opener.openForms(exchange.takeField(LinkSyntax.FORM, true));
        exchange.parameters().enable(RequestParameters.Format.MULTIPART);
        List<Field> fields = exchange.parameters().inBody();
        if (fields.isEmpty()
                || !HeaderText.mediaType(exchange.headers().first("Content-Type"))
                        .equals(UrlEncoded.MEDIA_TYPE)) {
            boolean multipart = HeaderText.mediaType(exchange.headers().first("Content-Type"))
                    .equals(OwnField.MULTIPART);
            return new OpenedBody(
                    fields.stream()
                            .filter(any -> multipart)
                            .map(field -> new Pair(UrlEncoded.pair(field.name(), valueOf(field)), false))
                            .toList(),
                    forms,
                    opener.isBound());
        }
        String sent = new String(exchange.body().bytes(RequestBody.MAX_BUFFERED), ISO_8859_1);
        List<String> raw = Stream.of(sent.split("&+")).toList();
        List<Pair> pairs = opener.openPairs(exchange.target().rawPath(), raw, pair -> false);
        if (pairs.stream().anyMatch(Pair::proven)) {
            exchange.body()
                    .replace(pairs.stream()
                            .map(Pair::raw)
                            .collect(Collectors.joining("&"))
                            .getBytes(ISO_8859_1));
            exchange.bodyChanged();
        }
        return new OpenedBody(pairs, forms, opener.isBound());
    }

    /** A back end may read a file's content as the value, so a file's name must not pass for a sealed value. */
    private static String valueOf(Field field) {
        return field.isFile() ? "\0" + field.value() : field.value();
    }
}
