package io.gatehouse.web.feature.delegation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.keybox.Secrets;
import java.net.URL;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** One line {@code SOURCE:name:target[:encoding]}. */
record DelegationRule(Fact fact, String target, Encoding encoding) {
    static final ValueType<DelegationRule> TYPE =
            ValueType.of("SOURCE:name:target[:none, url, base64 or base64url]", DelegationRule::parse);

    enum Encoding {
        NONE,
        URL,
        BASE64,
        BASE64URL
    }

    private static DelegationRule parse(String line) {
        List<String> fields = ValueLines.fields(line);
        if (fields.size() < 3 || fields.size() > 4) {
            throw new InvalidValueException("a rule has " + fields.size()
                    + " parts, not SOURCE:name:target[:encoding]; write a colon in a value as \\:");
        }
        return new DelegationRule(
                Fact.of(fields.get(0), fields.get(1)),
                ValueTypes.TOKEN.parse(fields.get(2)),
                fields.size() == 4 ? ValueTypes.choice(Encoding.class).parse(fields.get(3)) : Encoding.NONE);
    }

    Optional<String> value(Facts facts) {
        return Optional.ofNullable(fact.in(facts)).map(text -> switch (encoding) {
            case NONE -> text;
            case URL -> PercentCoding.encode(text);
            case BASE64 -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
            case BASE64URL -> Secrets.text(text.getBytes(UTF_8));
        });
    }
}
