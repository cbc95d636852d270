package io.gatehouse.web.feature.proxy.stream;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayTest {
    @ParameterizedTest
    @CsvSource({"512,false,4369", "512,true,2621", "4096,true,20000"})
    void theNumberOfStreamsFollowsTheHeap(long megabytes, boolean tls, long streams) {
        assertThat(Relay.limit(megabytes << 20, tls)).isEqualTo(streams);
    }
}
