<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE payara-web-app PUBLIC "-//Payara.fish//DTD Payara Server 4 Servlet 3.0//EN"
    "https://docs.payara.fish/schemas/payara-web-app_4.dtd">
<!-- The gateway needs none of the server's frameworks, and they would slow its start. -->
<payara-web-app>
  <container-initializer-enabled>false</container-initializer-enabled>
</payara-web-app>
