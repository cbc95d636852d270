package io.gatehouse.config.condition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.condition.Conditional.Pragma;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConditionalTest {
    private static final Facts FACTS =
            (source, name) -> Map.of("HEADER:A", "1", "ENV:REMOTE_ADDR", "10.4.13.7", "AUTH:user", "zoe")
                    .get(source + ":" + name);

    private static List<String> all(String text) {
        return ConditionalParser.parse(text.replace(" / ", "\n"), Pragma.CONTINUE, line -> line)
                .all(FACTS);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Condition:HEADER:A:1 / x / y                                                      | x y
            Condition:HEADER:A:1 / Condition:HEADER:B:.* / x / y                              | y
            !Condition:HEADER:B:.* / x                                                        | x
            Condition:REMOTE_ADDR:CIDR/10.4.12.0/22/ / x / Condition::REMOTE_ADDR:^11 / y     | x
            x / Pragma: break / Condition:HEADER:A:2 / y / z / w                              | x z
            Condition:HEADER:A:2 / Pragma:block-begin / x / y / Pragma:block-end / z          | z
            Pragma:break / Condition:AUTH:user:z / Pragma:block-begin / x / y / Pragma:block-end / z | x y
            """)
    void conditionsAndPragmasChooseLines(String text, String chosen) {
        assertThat(String.join(" ", all(text))).isEqualTo(chosen);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            x / Condition:HEADER:A:1         | not followed by a value
            Condition:HAEDER:A:1 / x         | Did you mean 'HEADER'?
            Condition:ENV:REMOTE_ADR:1 / x   | Did you mean 'REMOTE_ADDR'?
            Condition:HEADER:A:( / x         | not a regular expression
            Pragma: brake                    | Did you mean 'break'?
            Pragma: block-begin / x          | no 'Pragma: block-end'
            """)
    void aMistakeIsNamed(String text, String message) {
        assertThatThrownBy(() -> all(text)).hasMessageContaining(message);
    }

    @Test
    void aTemplateJoinsPiecesAndNeedsAllOfThem() {
        assertThat(Template.parse("Bearer ;AUTH:user;!;;x").render(FACTS)).contains("Bearer zoe!;x");
        assertThat(Template.parse("a=1; b=2").render(FACTS)).contains("a=1; b=2");
        assertThat(Template.parse("x;AUTH:absent").render(FACTS)).isEmpty();
    }
}
