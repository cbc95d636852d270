package io.gatehouse.launcher.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WorkerPoolTest {
    @Test
    void aFreeThreadTakesWhatWaitsBehindTheOverflow() throws InterruptedException {
        WorkerPool pool = new WorkerPool();
        Semaphore main = new Semaphore(0);
        Semaphore overflow = new Semaphore(0);
        CountDownLatch done = new CountDownLatch(3);
        try {
            pool.execute(main::acquireUninterruptibly);
            for (int i = 0; i < 4; i++) {
                pool.execute(overflow::acquireUninterruptibly);
            }
            for (int i = 0; i < 3; i++) {
                pool.execute(done::countDown);
            }
            assertThat(done.getCount()).isEqualTo(3);
            main.release();
            assertThat(done.await(10, TimeUnit.SECONDS)).isTrue();
        } finally {
            overflow.release(4);
            pool.shutdownNow();
        }
    }
}
