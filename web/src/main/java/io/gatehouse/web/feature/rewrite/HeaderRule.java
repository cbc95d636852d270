package io.gatehouse.web.feature.rewrite;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.web.core.body.BodyRewriting;
import java.util.List;
import java.util.Optional;

/** One line {@code Name:regex:replacement[:PT]}. */
record HeaderRule(String name, Substitution substitution) {
    static final ValueType<HeaderRule> TYPE = ValueType.of("header name:regex:replacement[:PT]", HeaderRule::parse);

    private static HeaderRule parse(String line) {
        String[] parts = line.split(":", 2);
        if (parts.length < 2) {
            throw new InvalidValueException("'" + line + "' is not of the form " + TYPE.name());
        }
        String name = ValueTypes.TOKEN.parse(parts[0].strip());
        if (HeaderText.isHopByHop(name) || name.equalsIgnoreCase("Content-Length")) {
            throw new InvalidValueException(name + " belongs to the connection, and cannot be rewritten");
        }
        return new HeaderRule(name, Substitution.parse(Substitution.fields(parts[1])));
    }

    /** A line whose value becomes empty is removed. */
    void apply(Headers headers, Facts facts) {
        headers.rewrite(
                name,
                value -> substitution
                        .replacer()
                        .replaceAll(
                                HeaderText.toText(value),
                                substitution.filled(facts, (text, before) -> text, Substitution.MAX_HEADER_TEXT))
                        .map(changed ->
                                Optional.of(HeaderText.fromText(changed)).filter(any -> !changed.isBlank()))
                        .orElse(Optional.of(value)));
    }

    /** No cache may share a response into which the rule has put one client's value. */
    void applyToResponse(Headers headers, Facts facts) {
        List<String> before = headers.all(name);
        apply(headers, facts);
        if (substitution.isPersonal() && !headers.all(name).equals(before)) {
            BodyRewriting.makePersonal(headers);
        }
    }
}
