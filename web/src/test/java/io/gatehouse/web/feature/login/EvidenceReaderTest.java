package io.gatehouse.web.feature.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvidenceReaderTest {
    @ParameterizedTest
    @ValueSource(strings = {":", "::", ":name", "key:"})
    void aPropagatedAttributeNeedsItsKeyAndName(String written) {
        ValueType<?> type = EvidenceReader.PARAMETERS.stream()
                .filter(parameter -> parameter.name().equals("PropagateFromRequest"))
                .findFirst()
                .orElseThrow()
                .type();
        assertThat(type.parse("key, other:name")).asString().contains("key", "other", "name");
        assertThatThrownBy(() -> type.parse(written)).isInstanceOf(InvalidValueException.class);
    }
}
