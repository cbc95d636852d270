package io.gatehouse.admin.audit;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CsvTest {

    @Test
    void formulasAndNumbersStayText() {
        assertThat(Csv.line(
                        "=1+1", " @SUM(A1)", "-2", "a;=b", "say \"hi\", ok", "0012345678901e34", "10.0.0.1", "a=b", ""))
                .isEqualTo(
                        "\"'=1+1\",\"' @SUM(A1)\",\"'-2\",\"a;'=b\",\"say \"\"hi\"\", ok\",\"'0012345678901e34\",\"10.0.0.1\",\"a=b\",\"\"\r\n");
    }
}
