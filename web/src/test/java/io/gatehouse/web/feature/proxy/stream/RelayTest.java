package io.gatehouse.web.feature.proxy.stream;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RelayTest {
    @Test
    void streamsGetAQuarterOfTheHeapUpToAFixedNumber() {
        assertThat(Relay.limit(512 << 20, 8 << 10)).isEqualTo(4096);
        assertThat(Relay.limit(512 << 20, 100 << 10)).isEqualTo(1057);
        assertThat(Relay.limit(8L << 30, 8 << 10)).isEqualTo(20_000);
    }
}
