package io.gatehouse.admin.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.ejb.admin.GatewayAdmin;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import jakarta.ejb.EJB;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.List;

/** Streams what a search of the audit log finds, as CSV. */
public class AuditExport extends HttpServlet {
    private static final long serialVersionUID = 1L;
    private static final int BATCH = 2000;

    @EJB
    transient GatewayAdmin gateway;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        AuditStore.Search search = AuditQuery.of(request);
        List<AuditStore.Entry> batch = gateway.events(search, Long.MAX_VALUE, BATCH);
        response.setContentType("text/csv;charset=utf-8");
        response.setHeader("Content-Disposition", "attachment; filename=\"gatehouse-audit.csv\"");
        Writer out = new OutputStreamWriter(response.getOutputStream(), UTF_8);
        // Without the mark, Excel reads the file in the machine's own code page.
        out.write("\uFEFF" + Csv.line("time", "kind", "user", "address", "request id", "action", "subject", "detail"));
        while (!batch.isEmpty()) {
            for (AuditStore.Entry entry : batch) {
                AuditEvent event = entry.event();
                out.write(Csv.line(
                        event.time().toString(),
                        event.kind().name(),
                        event.actor().name(),
                        event.actor().address(),
                        event.actor().requestId(),
                        event.action(),
                        event.subject(),
                        event.detail()));
            }
            batch = gateway.events(search, batch.get(batch.size() - 1).id(), BATCH);
        }
        out.flush();
    }
}
