package io.gatehouse.tokens.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;

class LinkToolsTest {
    private static final String OLD = "A".repeat(43);
    private static final String NEW = "B".repeat(42) + "A=\r\n";
    private static final LinkKeys KEYS = LinkKeys.of(OLD);
    private static final LinkKeys ROTATED = LinkKeys.of(NEW, OLD);

    private static boolean verifies(LinkKeys keys, String link) {
        String[] parts = link.split("\\?", 2);
        return new SignedLinks(keys).verify(parts[0], parts.length == 2 ? parts[1] : null);
    }

    @Test
    void aSignedLinkIsReadableAndNoCharacterOfItCanChange() {
        String link = new SignedLinks(KEYS).sign("/account?id=12");
        assertThat(link).startsWith("/account?id=12&signature=");
        assertThat(verifies(KEYS, link) && verifies(ROTATED, link)).isTrue();
        assertThat(verifies(LinkKeys.of(NEW), link) || verifies(KEYS, "/account") || verifies(KEYS, link + "&id=13"))
                .isFalse();
        for (int at = 0; at < link.length(); at++) {
            String altered = link.substring(0, at) + (char) (link.charAt(at) ^ 1) + link.substring(at + 1);
            assertThat(verifies(KEYS, altered)).as(altered).isFalse();
        }
        assertThat(new SignedLinks(KEYS).sign("/a#top")).matches("/a\\?signature=[\\w-]+#top");
        assertThatThrownBy(() -> new SignedLinks(KEYS).sign("/a b")).hasMessageContaining("percent-encoded");
    }

    @Test
    void sealedStateOpensForItsPurposeUntilItExpires() {
        Clock now = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
        String token = new SealedState(KEYS, now).seal("basket=Käse", "checkout", Duration.ofMinutes(5));
        assertThat(token).matches("[\\w-]+");
        assertThat(new SealedState(ROTATED, now).open(token, "checkout")).contains("basket=Käse");
        assertThat(new SealedState(KEYS, now).open(token, "refund")).isEmpty();
        assertThat(new SealedState(KEYS, now).open(null, "checkout")).isEmpty();
        assertThat(new SealedState(KEYS, Clock.offset(now, Duration.ofMinutes(5))).open(token, "checkout"))
                .isEmpty();
        assertThatThrownBy(() -> new SealedState(KEYS).seal("x".repeat(4097), "", Duration.ZERO))
                .hasMessageContaining("4096");
    }

    @Test
    void opaqueIdsAreStableAndBelongToOneKind() {
        OpaqueIds orders = new OpaqueIds(KEYS, "order");
        for (long id : new long[] {0, 35, -1, Long.MAX_VALUE}) {
            assertThat(orders.hide(id)).hasSize(38).isEqualTo(orders.hide(id));
            assertThat(new OpaqueIds(ROTATED, "order").reveal(orders.hide(id))).hasValue(id);
            assertThat(new OpaqueIds(KEYS, "user").reveal(orders.hide(id))).isEmpty();
        }
        assertThat(orders.reveal("35")).isEmpty();
    }

    @Test
    void anIndirectReferenceBelongsToOneSessionAndTheOldestIsForgotten() {
        IndirectReferences<Long> mine = new IndirectReferences<>(2);
        String first = mine.nameOf(1L);
        String second = mine.nameOf(2L);
        assertThat(mine.nameOf(1L)).isEqualTo(first);
        mine.nameOf(3L);
        assertThat(mine.resolve(first)).contains(1L);
        assertThat(mine.resolve(second)).isEmpty();
        assertThat(new IndirectReferences<Long>(2).resolve(first)).isEmpty();
        mine.revoke(1L);
        assertThat(mine.resolve(first)).isEmpty();
    }

    @Test
    void aPasswordIsNoKey() {
        assertThatThrownBy(() -> LinkKeys.of("ThisWillBeIt")).hasMessageContaining("32 random bytes");
    }
}
