<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="pt_BR">
<!-- Machine-made translation, not reviewed by a native speaker. Corrections are welcome. -->
<context>
<name>DapPlanner</name>
<message>
<source>(no group)</source>
<translation>(sem grupo)</translation>
</message>
<message>
<source>1 DAP</source>
<translation>1 DAP</translation>
</message>
<message>
<source>1 allows direct links only. With more, meters and repeaters relay.</source>
<translation>1 permite apenas enlaces diretos. Com mais, medidores e repetidores retransmitem.</translation>
</message>
<message>
<source>1 hop</source>
<translation>1 salto</translation>
</message>
<message>
<source>1 repeater</source>
<translation>1 repetidor</translation>
</message>
<message>
<source>2 hops</source>
<translation>2 saltos</translation>
</message>
<message>
<source>3 hops</source>
<translation>3 saltos</translation>
</message>
<message>
<source>4 hops or more</source>
<translation>4 saltos ou mais</translation>
</message>
<message>
<source>5 to 10 dB stronger</source>
<translation>5 a 10 dB mais forte</translation>
</message>
<message>
<source>5 to 10 dB weaker</source>
<translation>5 a 10 dB mais fraco</translation>
</message>
<message>
<source>A COVERAGE table fixes the links, so DEM and BUILDINGS cannot apply. Give them to “Build coverage” instead.</source>
<translation>Uma tabela COVERAGE fixa os enlaces, então DEM e BUILDINGS não se aplicam. Informe-os em “Gerar cobertura”.</translation>
</message>
<message>
<source>A COVERAGE table fixes the reach: clear them, or plan from the radio.</source>
<translation>Uma tabela COVERAGE fixa o alcance: apague-os ou planeje a partir do rádio.</translation>
</message>
<message>
<source>A COVERAGE table has no links between poles, so it cannot go with REPEATER_COST or EXISTING_REPEATERS. Plan from the radio, or clear those.</source>
<translation>Uma tabela COVERAGE não tem enlaces entre postes, por isso não pode ser usada com REPEATER_COST nem com EXISTING_REPEATERS. Planeje a partir do rádio, ou limpe esses parâmetros.</translation>
</message>
<message>
<source>A DAP at one of these positions keeps its offset. Other poles get the mean, and the spread of {spread:.1f} dB counts as uncertainty.</source>
<translation>Um DAP em uma destas posições mantém seu desvio. Os outros postes recebem a média, e a dispersão de {spread:.1f} dB conta como incerteza.</translation>
</message>
<message>
<source>A DAP is unlikely to help {count:,} meters: visit them.</source>
<translation>Um DAP dificilmente ajudará {count:,} medidores: visite-os.</translation>
</message>
<message>
<source>A DAP near a pole is put on it. You see which meters are gained, and which lost.</source>
<translation>Um DAP perto de um poste é colocado nele. Você vê quais medidores são ganhos e quais são perdidos.</translation>
</message>
<message>
<source>A DAP of the type “{kind}” on pole {pole}</source>
<translation>Um DAP do tipo “{kind}” no poste {pole}</translation>
</message>
<message>
<source>A DAP on pole {pole}</source>
<translation>Um DAP no poste {pole}</translation>
</message>
<message>
<source>A DAP's territory</source>
<translation>Território de um DAP</translation>
</message>
<message>
<source>A DAP, or data aggregation point, is the radio that collects the meters' readings.</source>
<translation>Um DAP, ou ponto de agregação de dados, é o rádio que coleta as leituras dos medidores.</translation>
</message>
<message>
<source>A GeoTIFF, with its style in a file beside it.</source>
<translation>Um GeoTIFF, com seu estilo em um arquivo ao lado.</translation>
</message>
<message>
<source>A calibrated radio profile takes the place of PATH_LOSS_MODEL. Clear one of them.</source>
<translation>Um perfil de rádio calibrado substitui PATH_LOSS_MODEL. Apague um dos dois.</translation>
</message>
<message>
<source>A cell size of {cell:,.10g} m makes no sense for a map of {width:,.0f} by {height:,.0f} m. Choose one from {least:,.10g} to {most:,} m, or leave it empty.</source>
<translation>Uma célula de {cell:,.10g} m não faz sentido para um mapa de {width:,.0f} por {height:,.0f} m. Escolha um tamanho de {least:,.10g} a {most:,} m, ou deixe-o vazio.</translation>
</message>
<message>
<source>A coverage table has no links between poles, so the pinned repeaters on {poles} do not carry over.</source>
<translation>Uma tabela de cobertura não tem enlaces entre postes, por isso os repetidores fixados em {poles} não são mantidos.</translation>
</message>
<message>
<source>A dead spot is a group of neighbours that are unread although they are near enough. At the edge, distance explains the silence. A meter that is unread alone may have a dead radio, a closed cabinet or a wrong position: only a visit can tell.</source>
<translation>Uma zona de sombra é um grupo de vizinhos que não são lidos embora estejam perto o bastante. Na borda, a distância explica o silêncio. Um medidor que sozinho não é lido pode ter o rádio inoperante, uma caixa fechada ou uma posição errada: só uma visita dirá.</translation>
</message>
<message>
<source>A dwell limit of {limit} ms is assumed.</source>
<translation>Supõe-se um tempo máximo de permanência (dwell) de {limit} ms.</translation>
</message>
<message>
<source>A file that the output “Plan file” made. Its DAPs may have been edited.</source>
<translation>Um arquivo criado pela saída “Arquivo do plano”. Seus DAPs podem ter sido editados.</translation>
</message>
<message>
<source>A head-end lists only the DAPs that heard. Read as packets, that gives far too long a range.</source>
<translation>Um sistema central lista só os DAPs que ouviram. Lido como pacotes, isso dá um alcance longo demais.</translation>
</message>
<message>
<source>A helper process stopped unexpectedly. It may have run out of memory.</source>
<translation>Um processo auxiliar parou de repente. Pode ter faltado memória.</translation>
</message>
<message>
<source>A known range has no signal strengths, on which LoRaWAN's collisions depend, so READING_INTERVAL and PAYLOAD are not checked. Clear the range to check them.</source>
<translation>Um alcance conhecido não tem níveis de sinal, dos quais dependem as colisões do LoRaWAN, por isso READING_INTERVAL e PAYLOAD não são verificados. Limpe o alcance para verificá-los.</translation>
</message>
<message>
<source>A known range is the same for every meter, whatever the loss of its type. Clear the range, and use a radio or a profile, to plan for meters that are hard to hear.</source>
<translation>Um alcance conhecido é o mesmo para todos os medidores, qualquer que seja a perda do seu tipo. Limpe o alcance e use um rádio ou um perfil para planejar para medidores difíceis de ouvir.</translation>
</message>
<message>
<source>A limit of {hops:g} hops</source>
<translation>Um limite de {hops:g} saltos</translation>
</message>
<message>
<source>A line from each meter, through its relays, to each of its DAPs.</source>
<translation>Uma linha de cada medidor, passando pelos seus retransmissores, até cada um dos seus DAPs.</translation>
</message>
<message>
<source>A link has a {sdr:.0%} chance of working up to {after:,.0f} m. The uncalibrated model said {before:,.0f} m.</source>
<translation>Um enlace tem {sdr:.0%} de chance de funcionar até {after:,.0f} m. O modelo sem calibração indicava {before:,.0f} m.</translation>
</message>
<message>
<source>A link works while its delivery rate is at least {sdr:.0%}.</source>
<translation>Um enlace funciona enquanto sua taxa de entrega for de pelo menos {sdr:.0%}.</translation>
</message>
<message>
<source>A loss or a spread in this table is held, not fitted. The profile keeps the table.</source>
<translation>Uma perda ou dispersão desta tabela é mantida, e não ajustada. O perfil guarda a tabela.</translation>
</message>
<message>
<source>A made-up network with dead spots, to try “Mend a network” on.</source>
<translation>Uma rede fictícia com zonas de sombra, para experimentar “Recuperar uma rede”.</translation>
</message>
<message>
<source>A made-up survey with Wi-SUN, to try “Calibrate radio” on.</source>
<translation>Um levantamento fictício com Wi-SUN, para experimentar “Calibrar rádio”.</translation>
</message>
<message>
<source>A mast of {height} m for the DAP on {pole}</source>
<translation>Um mastro de {height} m para o DAP em {pole}</translation>
</message>
<message>
<source>A meter type has no name. Give each its own.</source>
<translation>Um tipo de medidor não tem nome. Dê a cada um o seu.</translation>
</message>
<message>
<source>A meter's own redundancy, such as 3 for a hospital. Where empty, the usual one.</source>
<translation>A redundância própria do medidor, como 3 para um hospital. Se vazio, vale a geral.</translation>
</message>
<message>
<source>A named pin for each DAP and repeater.</source>
<translation>Um marcador com nome para cada DAP e repetidor.</translation>
</message>
<message>
<source>A plan for a read rate saves DAPs by counting on weak links, and the radio is not calibrated, so that saving rests on an unchecked model. Make a survey and run “Calibrate radio” before you promise this rate.</source>
<translation>Um plano para uma taxa de leitura economiza DAPs contando com enlaces fracos, e o rádio não está calibrado; portanto, essa economia depende de um modelo não verificado. Faça um levantamento e execute “Calibrar rádio” antes de prometer essa taxa.</translation>
</message>
<message>
<source>A polygon around each group of neighbours that should be heard, and are not.</source>
<translation>Um polígono em torno de cada grupo de vizinhos que deveriam ser ouvidos e não são.</translation>
</message>
<message>
<source>A polygon for each DAP, around the meters that have it as their primary.</source>
<translation>Um polígono para cada DAP, em torno dos medidores que o têm como principal.</translation>
</message>
<message>
<source>A profile to add this kind of link to.</source>
<translation>Um perfil ao qual acrescentar este tipo de enlace.</translation>
</message>
<message>
<source>A reading every {interval} min does not fit on the air, but one every {shortest} min would.</source>
<translation>Uma leitura a cada {interval} min não cabe no ar, mas uma a cada {shortest} min caberia.</translation>
</message>
<message>
<source>A reading every {interval} min fits on the air.</source>
<translation>Uma leitura a cada {interval} min cabe no ar.</translation>
</message>
<message>
<source>A redundancy of {count:g} costs {more:.0%} more than the cheapest: {devices}.</source>
<translation>Uma redundância de {count:g} custa {more:.0%} a mais que o mais barato: {devices}.</translation>
</message>
<message>
<source>A relay meter or a repeater is too busy. Fewer hops would relieve it.</source>
<translation>Um medidor retransmissor ou um repetidor está ocupado demais. Menos saltos o aliviariam.</translation>
</message>
<message>
<source>A relay's count leaves out meters whose other DAPs are full.</source>
<translation>A contagem de um retransmissor não inclui os medidores cujos outros DAPs estão cheios.</translation>
</message>
<message>
<source>A repeater on pole {pole}</source>
<translation>Um repetidor no poste {pole}</translation>
</message>
<message>
<source>A repeater passes readings on to a DAP.</source>
<translation>Um repetidor repassa as leituras a um DAP.</translation>
</message>
<message>
<source>A route is safe if each of its links has at least this chance of working. The whole route may have less.</source>
<translation>Uma rota é segura se cada um dos seus enlaces tem pelo menos esta chance de funcionar. A rota inteira pode ter menos.</translation>
</message>
<message>
<source>A route over a repeater has two hops or more. Raise MAX_HOPS, or none is used.</source>
<translation>Uma rota por um repetidor tem dois saltos ou mais. Aumente MAX_HOPS, ou nenhum será usado.</translation>
</message>
<message>
<source>A row for each DAP and repeater, in the order in which to build.</source>
<translation>Uma linha para cada DAP e repetidor, na ordem de instalação.</translation>
</message>
<message>
<source>A row for each combination.</source>
<translation>Uma linha para cada combinação.</translation>
</message>
<message>
<source>A row for each pole and each meter that it reaches.</source>
<translation>Uma linha para cada poste e cada medidor que ele alcança.</translation>
</message>
<message>
<source>A row for each scenario and distance.</source>
<translation>Uma linha para cada cenário e distância.</translation>
</message>
<message>
<source>A running network</source>
<translation>Uma rede em operação</translation>
</message>
<message>
<source>A search is going on. Stop it, or wait for it.</source>
<translation>Há uma busca em andamento. Pare-a, ou espere por ela.</translation>
</message>
<message>
<source>A setting of airtime that you leave unset stays as the plan file has it.</source>
<translation>Uma configuração de tempo no ar que você deixar em branco fica como está no arquivo do plano.</translation>
</message>
<message>
<source>A small file that stands for this radio in the other tools.</source>
<translation>Um pequeno arquivo que representa este rádio nas outras ferramentas.</translation>
</message>
<message>
<source>A solver comes with SciPy 1.10 or later, or with PuLP and CBC. {cure}</source>
<translation>Um resolvedor vem com o SciPy 1.10 ou posterior, ou com o PuLP e o CBC. {cure}</translation>
</message>
<message>
<source>A step of {step:g} m makes too many rows up to {end:,.0f} m. Use a longer step.</source>
<translation>Um passo de {step:g} m gera linhas demais até {end:,.0f} m. Use um passo maior.</translation>
</message>
<message>
<source>A table with a row for each reading, over some days.</source>
<translation>Uma tabela com uma linha para cada leitura, ao longo de alguns dias.</translation>
</message>
<message>
<source>A table with name and cost, and optionally range_m, tx_power, sensitivity, antenna_gain, height and capacity. A pole gets at most one type.</source>
<translation>Uma tabela com name e cost e, opcionalmente, range_m, tx_power, sensitivity, antenna_gain, height e capacity. Um poste recebe no máximo um tipo.</translation>
</message>
<message>
<source>A table with name, and optionally extra_loss and loss_sigma (dB) and relays, for meters in basements or pits, or on batteries.</source>
<translation>Uma tabela com name e, opcionalmente, extra_loss e loss_sigma (dB) e relays, para medidores em subsolos ou caixas enterradas, ou a bateria.</translation>
</message>
<message>
<source>A worker's answer failed its check, and is worked out again here.</source>
<translation>A resposta de um worker não passou na verificação e será recalculada aqui.</translation>
</message>
<message>
<source>About {count:,.0f} meters are left to mend by hand, so devices and visits cost {total} together.</source>
<translation>Restam cerca de {count:,.0f} medidores para resolver em campo, então dispositivos e visitas custam {total} juntos.</translation>
</message>
<message>
<source>Above the ground: metres, or with a unit, such as 40 ft.</source>
<translation>Acima do solo: em metros, ou com uma unidade, como 40 ft.</translation>
</message>
<message>
<source>Above the ground: metres, or with a unit. Where it is empty, the usual height.</source>
<translation>Acima do solo: em metros, ou com uma unidade. Onde estiver vazio, vale a altura usual.</translation>
</message>
<message>
<source>Adaptive</source>
<translation>Adaptativo</translation>
</message>
<message>
<source>Add</source>
<translation>Adicionar</translation>
</message>
<message>
<source>Add it</source>
<translation>Adicioná-lo</translation>
</message>
<message>
<source>Add the fewest devices that give the lost meters a DAP, and move none.</source>
<translation>Acrescente o mínimo de equipamentos para dar um DAP aos medidores perdidos, sem mover nenhum.</translation>
</message>
<message>
<source>Add the table to the project, and choose it there.</source>
<translation>Adicione a tabela ao projeto e escolha-a ali.</translation>
</message>
<message>
<source>Airtime</source>
<translation>Tempo no ar</translation>
</message>
<message>
<source>All files (*.*)</source>
<translation>Todos os arquivos (*.*)</translation>
</message>
<message>
<source>Allowed area</source>
<translation>Área permitida</translation>
</message>
<message>
<source>Alone among good neighbours</source>
<translation>Isolados entre bons vizinhos</translation>
</message>
<message>
<source>An antenna height of {height:g} m was assumed for the {ends} that were given none: {count:,} of {total:,}. If that is wrong, set “{setting}” or “{field}”, and calibrate again.</source>
<translation>Foi presumida uma altura de antena de {height:g} m para {ends} sem altura informada: {count:,} de {total:,}. Se isso estiver errado, defina “{setting}” ou “{field}” e calibre de novo.</translation>
</message>
<message>
<source>An overview and a page for each site, over the project's visible layers.</source>
<translation>Uma visão geral e uma página para cada local, sobre as camadas visíveis do projeto.</translation>
</message>
<message>
<source>Another pole for a DAP</source>
<translation>Outro poste para um DAP</translation>
</message>
<message>
<source>Another pole or meter has this id too. Press Enter again to see it.</source>
<translation>Outro poste ou medidor também tem este id. Pressione Enter de novo para vê-lo.</translation>
</message>
<message>
<source>Another {count:,} are not in service yet.</source>
<translation>Outros {count:,} ainda não estão em serviço.</translation>
</message>
<message>
<source>Another {count} have fewer DAPs, but all that the poles allow.</source>
<translation>Outros {count} têm menos DAPs, mas todos os que os postes permitem.</translation>
</message>
<message>
<source>Antenna height (m)</source>
<translation>Altura da antena (m)</translation>
</message>
<message>
<source>Any one of these would give it a safe route. Each was checked.</source>
<translation>Qualquer uma destas lhe daria uma rota segura. Todas foram verificadas.</translation>
</message>
<message>
<source>Area</source>
<translation>Área</translation>
</message>
<message>
<source>As in the plan file</source>
<translation>Como no arquivo do plano</translation>
</message>
<message>
<source>Assured read rate</source>
<translation>Taxa de leitura assegurada</translation>
</message>
<message>
<source>Assured read rate: {rate}, with {confidence:g}% confidence.</source>
<translation>Taxa de leitura assegurada: {rate}, com {confidence:g}% de confiança.</translation>
</message>
<message>
<source>At the network's edge</source>
<translation>Na borda da rede</translation>
</message>
<message>
<source>At {rate:g} kbit/s the sensitivity is taken to be {sensitivity:.1f} dBm, since twice the rate needs 3 dB more signal. If your data sheet has the figure, set SENSITIVITY.</source>
<translation>A {rate:g} kbit/s, a sensibilidade é estimada em {sensitivity:.1f} dBm, pois o dobro da taxa exige 3 dB a mais de sinal. Se a sua folha de dados traz o valor, defina SENSITIVITY.</translation>
</message>
<message>
<source>Automatic</source>
<translation>Automático</translation>
</message>
<message>
<source>Automatic needs nothing but SciPy. GLPK and CBC must be installed, with PuLP.</source>
<translation>O automático só precisa do SciPy. GLPK e CBC precisam estar instalados, com o PuLP.</translation>
</message>
<message>
<source>Backup</source>
<translation>Reserva</translation>
</message>
<message>
<source>Before and after</source>
<translation>Antes e depois</translation>
</message>
<message>
<source>Best plan so far</source>
<translation>Melhor plano até agora</translation>
</message>
<message>
<source>Between meters, a reading's type is that of its own end. The senders are taken to be usual meters: leave out the readings of any that are not.</source>
<translation>Entre medidores, o tipo de uma leitura é o da sua própria ponta. Os transmissores são tratados como medidores comuns: retire as leituras dos que não forem.</translation>
</message>
<message>
<source>Between two poles it is {range_m:,.0f} m.</source>
<translation>Entre dois postes, é de {range_m:,.0f} m.</translation>
</message>
<message>
<source>Bill of materials</source>
<translation>Lista de materiais</translation>
</message>
<message>
<source>Blocks along each side</source>
<translation>Quadras em cada lado</translation>
</message>
<message>
<source>Budget</source>
<translation>Orçamento</translation>
</message>
<message>
<source>Budgets to compare</source>
<translation>Orçamentos a comparar</translation>
</message>
<message>
<source>Build coverage</source>
<translation>Gerar cobertura</translation>
</message>
<message>
<source>Build enough DAPs to fit on the air</source>
<translation>Instalar DAPs suficientes para caber no ar</translation>
</message>
<message>
<source>Build order</source>
<translation>Ordem de instalação</translation>
</message>
<message>
<source>Build {devices}, at a cost of {cost}.</source>
<translation>Instale {devices}, ao custo de {cost}.</translation>
</message>
<message>
<source>Build {devices}, which cost as much as {cost} DAPs.</source>
<translation>Instale {devices}, que custam o mesmo que {cost} DAPs.</translation>
</message>
<message>
<source>Build {devices}.</source>
<translation>Instale {devices}.</translation>
</message>
<message>
<source>Building height field</source>
<translation>Campo de altura das edificações</translation>
</message>
<message>
<source>Buildings</source>
<translation>Edificações</translation>
</message>
<message>
<source>Buildings are in the way</source>
<translation>Há edificações no caminho</translation>
</message>
<message>
<source>By margin</source>
<translation>Por margem</translation>
</message>
<message>
<source>By read chance</source>
<translation>Por chance de leitura</translation>
</message>
<message>
<source>By status</source>
<translation>Por situação</translation>
</message>
<message>
<source>CBC</source>
<translation>CBC</translation>
</message>
<message>
<source>CREW_FIELDS names “{field}”, which the plan's poles lack. Their fields are: {fields}.</source>
<translation>CREW_FIELDS cita “{field}”, que os postes do plano não têm. Os campos deles são: {fields}.</translation>
</message>
<message>
<source>CSV files (*.csv)</source>
<translation>Arquivos CSV (*.csv)</translation>
</message>
<message>
<source>CURRENCY is not shown, because no DAP has a price, and so each counts as 1. Plan with a COST_FIELD.</source>
<translation>CURRENCY não é mostrada, porque nenhum DAP tem preço, e assim cada um conta como 1. Planeje com um COST_FIELD.</translation>
</message>
<message>
<source>Calibrate radio</source>
<translation>Calibrar rádio</translation>
</message>
<message>
<source>Calibrated</source>
<translation>Calibrado</translation>
</message>
<message>
<source>Cancelled.</source>
<translation>Cancelado.</translation>
</message>
<message>
<source>Candidate poles</source>
<translation>Postes candidatos</translation>
</message>
<message>
<source>Capacity (customers for each DAP)</source>
<translation>Capacidade (clientes por DAP)</translation>
</message>
<message>
<source>Carried over from the earlier plan: forbidden poles {forbidden:,}, pinned devices {pinned:,}, notes {notes:,}.</source>
<translation>Mantidos do plano anterior: postes proibidos {forbidden:,}, dispositivos fixados {pinned:,}, anotações {notes:,}.</translation>
</message>
<message>
<source>Cause</source>
<translation>Causa</translation>
</message>
<message>
<source>Cell size (m)</source>
<translation>Tamanho da célula (m)</translation>
</message>
<message>
<source>Centre</source>
<translation>Centro</translation>
</message>
<message>
<source>Chance of being read</source>
<translation>Chance de ser lido</translation>
</message>
<message>
<source>Chance of this link alone</source>
<translation>Chance só deste enlace</translation>
</message>
<message>
<source>Chance that a DAP could help</source>
<translation>Chance de um DAP ajudar</translation>
</message>
<message>
<source>Chance that every link works</source>
<translation>Chance de todos os enlaces funcionarem</translation>
</message>
<message>
<source>Change</source>
<translation>Mudança</translation>
</message>
<message>
<source>Check READING_METER_FIELD and METER_ID.</source>
<translation>Verifique READING_METER_FIELD e METER_ID.</translation>
</message>
<message>
<source>Check that the layer has each one's own position.</source>
<translation>Verifique se a camada tem a posição própria de cada um.</translation>
</message>
<message>
<source>Check the fields that you chose, and the CRS.</source>
<translation>Confira os campos escolhidos e o SRC.</translation>
</message>
<message>
<source>Check the figures, or choose another model.</source>
<translation>Confira os valores ou escolha outro modelo.</translation>
</message>
<message>
<source>Check their coordinates, and the layer's CRS.</source>
<translation>Verifique as coordenadas deles e o SRC da camada.</translation>
</message>
<message>
<source>Choose a file that the output “Plan file” made.</source>
<translation>Escolha um arquivo criado pela saída “Arquivo do plano”.</translation>
</message>
<message>
<source>Choose a file that “Calibrate radio” or “Link range table” wrote.</source>
<translation>Escolha um arquivo gravado por “Calibrar rádio” ou “Tabela de alcance do enlace”.</translation>
</message>
<message>
<source>Choose afresh every device that is neither existing nor pinned.</source>
<translation>Escolha de novo todos os equipamentos que não são existentes nem fixados.</translation>
</message>
<message>
<source>Choose the id fields that the table was made with.</source>
<translation>Escolha os campos de id com que a tabela foi gerada.</translation>
</message>
<message>
<source>Chooses the cheapest poles for the DAPs and repeaters of a Wi-SUN mesh, in which meters pass on each other's readings.</source>
<translation>Escolhe os postes mais baratos para os DAPs e repetidores de uma malha Wi-SUN, em que os medidores repassam as leituras uns dos outros.</translation>
</message>
<message>
<source>Chooses the cheapest sites for LoRaWAN or wM-Bus gateways, which each meter must reach directly.</source>
<translation>Escolhe os locais mais baratos para gateways LoRaWAN ou wM-Bus, que cada medidor precisa alcançar diretamente.</translation>
</message>
<message>
<source>Chooses the fewest, or cheapest, poles for data aggregation points (DAPs), so that every meter reaches one by radio.</source>
<translation>Escolhe o menor número de postes, ou os mais baratos, para pontos de agregação de dados (DAPs), de modo que todo medidor alcance um deles por rádio.</translation>
</message>
<message>
<source>Click a meter to see its route or why it has none, or a DAP to see what depends on it.</source>
<translation>Clique em um medidor para ver a rota dele ou por que não tem uma, ou em um DAP para ver o que depende dele.</translation>
</message>
<message>
<source>Click a meter, a pole or a device, or drag a device to another pole.</source>
<translation>Clique em um medidor, um poste ou um equipamento, ou arraste um equipamento para outro poste.</translation>
</message>
<message>
<source>Click a pole to forbid devices on it, or to allow them again.</source>
<translation>Clique em um poste para proibir equipamentos nele, ou para voltar a permiti-los.</translation>
</message>
<message>
<source>Click a pole to put a DAP or a repeater on it.</source>
<translation>Clique em um poste para pôr nele um DAP ou um repetidor.</translation>
</message>
<message>
<source>Close the plan</source>
<translation>Fechar o plano</translation>
</message>
<message>
<source>Compare scenarios</source>
<translation>Comparar cenários</translation>
</message>
<message>
<source>Compare with another plan…</source>
<translation>Comparar com outro plano…</translation>
</message>
<message>
<source>Confidence in the read rate (%)</source>
<translation>Confiança na taxa de leitura (%)</translation>
</message>
<message>
<source>Convert the field to dB, or clear SNR_FIELD. A byte that has lost its sign shows -10 as 246.</source>
<translation>Converta o campo para dB ou limpe SNR_FIELD. Um byte que perdeu o sinal mostra -10 como 246.</translation>
</message>
<message>
<source>Correct it, or filter them out.</source>
<translation>Corrija o valor ou exclua essas feições com um filtro.</translation>
</message>
<message>
<source>Cost</source>
<translation>Custo</translation>
</message>
<message>
<source>Count poles at one position as one</source>
<translation>Contar postes na mesma posição como um só</translation>
</message>
<message>
<source>Coverage table</source>
<translation>Tabela de cobertura</translation>
</message>
<message>
<source>Create sample town</source>
<translation>Criar cidade de exemplo</translation>
</message>
<message>
<source>Crew's list</source>
<translation>Lista da equipe</translation>
</message>
<message>
<source>Cure</source>
<translation>Solução</translation>
</message>
<message>
<source>Currency</source>
<translation>Moeda</translation>
</message>
<message>
<source>Customers</source>
<translation>Clientes</translation>
</message>
<message>
<source>Customers added</source>
<translation>Clientes acrescentados</translation>
</message>
<message>
<source>Customers field</source>
<translation>Campo de clientes</translation>
</message>
<message>
<source>Customers for the money</source>
<translation>Clientes pelo dinheiro</translation>
</message>
<message>
<source>Customers routed through it</source>
<translation>Clientes roteados por ele</translation>
</message>
<message>
<source>Customers that it carries</source>
<translation>Clientes que passam por ele</translation>
</message>
<message>
<source>Customers unread today</source>
<translation>Clientes não lidos hoje</translation>
</message>
<message>
<source>Customers who get a DAP by it</source>
<translation>Clientes que ganham um DAP com ele</translation>
</message>
<message>
<source>Customers with a DAP (%)</source>
<translation>Clientes com um DAP (%)</translation>
</message>
<message>
<source>Customers with a DAP so far (%)</source>
<translation>Clientes com um DAP até aqui (%)</translation>
</message>
<message>
<source>Customers with a safe route</source>
<translation>Clientes com rota segura</translation>
</message>
<message>
<source>Customers with a safe route (%)</source>
<translation>Clientes com rota segura (%)</translation>
</message>
<message>
<source>Customers with a safe route: {count} of {total} ({share}).</source>
<translation>Clientes com rota segura: {count} de {total} ({share}).</translation>
</message>
<message>
<source>Customers with all the DAPs that the poles allow</source>
<translation>Clientes com todos os DAPs que os postes permitem</translation>
</message>
<message>
<source>Customers with the redundancy asked for</source>
<translation>Clientes com a redundância pedida</translation>
</message>
<message>
<source>Customers with the redundancy asked for: {count} of {total} ({share}).</source>
<translation>Clientes com a redundância pedida: {count} de {total} ({share}).</translation>
</message>
<message>
<source>Customers won, expected</source>
<translation>Clientes recuperados, esperado</translation>
</message>
<message>
<source>Cut off, or with a DAP only in the other plan</source>
<translation>Isolado, ou com DAP só no outro plano</translation>
</message>
<message>
<source>DAP</source>
<translation>DAP</translation>
</message>
<message>
<source>DAP Planner was disabled, so the run is cancelled.</source>
<translation>O DAP Planner foi desativado, por isso a execução foi cancelada.</translation>
</message>
<message>
<source>DAP antenna height (m)</source>
<translation>Altura da antena do DAP (m)</translation>
</message>
<message>
<source>DAP antenna height field</source>
<translation>Campo de altura da antena do DAP</translation>
</message>
<message>
<source>DAP cost field</source>
<translation>Campo de custo do DAP</translation>
</message>
<message>
<source>DAP on pole</source>
<translation>DAP no poste</translation>
</message>
<message>
<source>DAP on pole {pole}</source>
<translation>DAP no poste {pole}</translation>
</message>
<message>
<source>DAP plan</source>
<translation>Plano de DAPs</translation>
</message>
<message>
<source>DAP to meter</source>
<translation>Do DAP ao medidor</translation>
</message>
<message>
<source>DAP type</source>
<translation>Tipo de DAP</translation>
</message>
<message>
<source>DAP types</source>
<translation>Tipos de DAP</translation>
</message>
<message>
<source>DAP_TYPES: the radio figures of “{name}” cannot apply.</source>
<translation>DAP_TYPES: os valores de rádio de “{name}” não podem ser aplicados.</translation>
</message>
<message>
<source>DAP_TYPES: two types have the same name. Give each its own.</source>
<translation>DAP_TYPES: dois tipos têm o mesmo nome. Dê um nome diferente a cada um.</translation>
</message>
<message>
<source>DAP_TYPES: “{name}” is better than the meters in one direction only, which adds no range, since a link must work both ways. To reach further it needs both more tx_power and a better sensitivity, or more antenna_gain or height.</source>
<translation>DAP_TYPES: “{name}” é melhor que os medidores em um só sentido, o que não aumenta o alcance, pois o enlace precisa funcionar nos dois. Para ir mais longe, precisa de mais tx_power e de melhor sensitivity, ou de mais antenna_gain ou height.</translation>
</message>
<message>
<source>DAPs</source>
<translation>DAPs</translation>
</message>
<message>
<source>DAPs and repeaters</source>
<translation>DAPs e repetidores</translation>
</message>
<message>
<source>DAPs and repeaters only in {plan}</source>
<translation>DAPs e repetidores só em {plan}</translation>
</message>
<message>
<source>DAPs asked for</source>
<translation>DAPs pedidos</translation>
</message>
<message>
<source>DAPs in reach</source>
<translation>DAPs ao alcance</translation>
</message>
<message>
<source>DAPs only in {plan}</source>
<translation>DAPs só em {plan}</translation>
</message>
<message>
<source>DAPs out of capacity</source>
<translation>DAPs sem capacidade</translation>
</message>
<message>
<source>DAPs removed: {removed:,}. Added: {added:,}.</source>
<translation>DAPs removidos: {removed:,}. Adicionados: {added:,}.</translation>
</message>
<message>
<source>DAPs to build</source>
<translation>DAPs a instalar</translation>
</message>
<message>
<source>DAPs to build: {count:,}.</source>
<translation>DAPs a instalar: {count:,}.</translation>
</message>
<message>
<source>DAPs to evaluate</source>
<translation>DAPs a avaliar</translation>
</message>
<message>
<source>DAPs were put on the poles {poles}.</source>
<translation>DAPs foram colocados nos postes {poles}.</translation>
</message>
<message>
<source>DEM and BUILDINGS add loss to the radio model, which REPEATER_RANGE or RANGE replaces between poles. Clear one or the other.</source>
<translation>DEM e BUILDINGS somam perdas ao modelo de rádio, que REPEATER_RANGE ou RANGE substitui entre postes. Limpe uns ou outros.</translation>
</message>
<message>
<source>DEM and BUILDINGS add loss to the radio model, which a known range (RANGE, RELAY_RANGE or a type's range_m) replaces. Clear one or the other.</source>
<translation>DEM e BUILDINGS somam perda ao modelo de rádio, que é substituído por um alcance conhecido (RANGE, RELAY_RANGE ou o range_m de um tipo). Apague um ou outro.</translation>
</message>
<message>
<source>DEM and BUILDINGS need the position of each reading and of its DAP.</source>
<translation>DEM e BUILDINGS precisam da posição de cada leitura e do seu DAP.</translation>
</message>
<message>
<source>Dask scheduler</source>
<translation>Escalonador Dask</translation>
</message>
<message>
<source>Data rate (kbit/s)</source>
<translation>Taxa de dados (kbit/s)</translation>
</message>
<message>
<source>Date</source>
<translation>Data</translation>
</message>
<message>
<source>Dead spot</source>
<translation>Zona de sombra</translation>
</message>
<message>
<source>Dead spots</source>
<translation>Zonas de sombra</translation>
</message>
<message>
<source>Delete</source>
<translation>Excluir</translation>
</message>
<message>
<source>Delete the selected device.</source>
<translation>Excluir o equipamento selecionado.</translation>
</message>
<message>
<source>Delivery rate</source>
<translation>Taxa de entrega</translation>
</message>
<message>
<source>Denser building shortens the radio's range. Rural means open ground, with no trees.</source>
<translation>Construções mais densas encurtam o alcance do rádio. Rural significa campo aberto, sem árvores.</translation>
</message>
<message>
<source>Density of the coverage matrix</source>
<translation>Densidade da matriz de cobertura</translation>
</message>
<message>
<source>Device</source>
<translation>Equipamento</translation>
</message>
<message>
<source>Device's serial number</source>
<translation>Número de série do dispositivo</translation>
</message>
<message>
<source>Devices added: {added:,}. Removed: {removed:,}.</source>
<translation>Equipamentos acrescentados: {added:,}. Removidos: {removed:,}.</translation>
</message>
<message>
<source>Devices that add {count} customers or fewer</source>
<translation>Equipamentos que acrescentam {count} clientes ou menos</translation>
</message>
<message>
<source>Distance (m)</source>
<translation>Distância (m)</translation>
</message>
<message>
<source>Distance field (m)</source>
<translation>Campo de distância (m)</translation>
</message>
<message>
<source>Drag a box around what is to be planned again. Click to use the polygons that are selected in the active layer, or with none, the whole plan.</source>
<translation>Arraste um retângulo em volta do que deve ser replanejado. Clique para usar os polígonos selecionados na camada ativa ou, sem nenhum, o plano inteiro.</translation>
</message>
<message>
<source>EXISTING_REPEATERS is empty, so there are no repeaters.</source>
<translation>EXISTING_REPEATERS está vazia, então não há repetidores.</translation>
</message>
<message>
<source>Each</source>
<translation>Unitário</translation>
</message>
<message>
<source>Each cell has the margin in dB that a meter would have there, with the terrain and the buildings, and through other meters if they relay.</source>
<translation>Cada célula tem a margem em dB que um medidor teria ali, com o terreno e as edificações, e por outros medidores, se eles retransmitem.</translation>
</message>
<message>
<source>Each cure was checked by working the plan out again with it.</source>
<translation>Cada solução foi verificada recalculando o plano com ela.</translation>
</message>
<message>
<source>Each curve builds one plan's DAPs, the most useful first. A plan that is made for a share costs less still: list such shares under “Target coverages to compare” or “Read rates to compare”.</source>
<translation>Cada curva instala os DAPs de um plano, começando pelo mais útil. Um plano feito para uma parcela custa ainda menos: liste essas parcelas em “Metas de cobertura a comparar” ou “Taxas de leitura a comparar”.</translation>
</message>
<message>
<source>Each customer sends a reading once in so many minutes. With the payload, it turns on the check that the readings fit on the air.</source>
<translation>Cada cliente envia uma leitura a cada tantos minutos. Com a carga útil, ativa a verificação de que as leituras cabem no ar.</translation>
</message>
<message>
<source>Each frame is one of the sheets that follow.</source>
<translation>Cada quadro é uma das folhas a seguir.</translation>
</message>
<message>
<source>Each kind is fitted on its own. One that was not surveyed follows from another.</source>
<translation>Cada tipo é ajustado separadamente. O que não foi medido é deduzido de outro.</translation>
</message>
<message>
<source>Each link's length, in place of the surveyed DAPs: metres, or the unit in the field's name.</source>
<translation>O comprimento de cada enlace, no lugar dos DAPs levantados: metros, ou a unidade no nome do campo.</translation>
</message>
<message>
<source>Each meter is compared with the best signal that the fit expects of any DAP.</source>
<translation>Cada medidor é comparado com o melhor sinal que o ajuste espera de qualquer DAP.</translation>
</message>
<message>
<source>Each meter's type: “indoors”, or one from the meter types or the radio profile. Empty means the usual meter.</source>
<translation>O tipo de cada medidor: “indoors”, ou um dos tipos de medidor ou do perfil de rádio. Vazio significa o medidor comum.</translation>
</message>
<message>
<source>Each reading is shown without its DAP's offset, its own heights and its obstacles.</source>
<translation>Cada leitura é mostrada sem o desvio do seu DAP, suas alturas próprias e seus obstáculos.</translation>
</message>
<message>
<source>Each reading, and how much stronger or weaker it was than the fit.</source>
<translation>Cada leitura, e quanto foi mais forte ou mais fraca que o ajuste.</translation>
</message>
<message>
<source>Each repeater is built after the pole that it must hear.</source>
<translation>Cada repetidor é instalado depois do poste que ele precisa ouvir.</translation>
</message>
<message>
<source>Each type of meter</source>
<translation>Cada tipo de medidor</translation>
</message>
<message>
<source>Edit a plan on the map</source>
<translation>Editar um plano no mapa</translation>
</message>
<message>
<source>Edit the DAPs or the repeaters of a plan file, save your edits, and run this. It needs nothing but that file, and gives a new one.</source>
<translation>Edite os DAPs ou os repetidores de um arquivo de plano, salve as edições e execute esta ferramenta. Ela só precisa desse arquivo, e gera um novo.</translation>
</message>
<message>
<source>Editing {name}</source>
<translation>Editando {name}</translation>
</message>
<message>
<source>Enclosure and wall loss at each meter (dB)</source>
<translation>Perda na caixa e na parede de cada medidor (dB)</translation>
</message>
<message>
<source>Evaluate plan</source>
<translation>Avaliar plano</translation>
</message>
<message>
<source>Every meter in reach</source>
<translation>Todo medidor ao alcance</translation>
</message>
<message>
<source>Every meter, and how many poles reach it.</source>
<translation>Cada medidor e quantos postes o alcançam.</translation>
</message>
<message>
<source>Every meter, its route and its chance of being read.</source>
<translation>Cada medidor, sua rota e sua chance de ser lido.</translation>
</message>
<message>
<source>Every pole, and how many meters it reaches.</source>
<translation>Cada poste e quantos medidores ele alcança.</translation>
</message>
<message>
<source>Every scenario</source>
<translation>Todos os cenários</translation>
</message>
<message>
<source>Exact</source>
<translation>Exato</translation>
</message>
<message>
<source>Excel files (*.xlsx)</source>
<translation>Arquivos do Excel (*.xlsx)</translation>
</message>
<message>
<source>Excluded area</source>
<translation>Área excluída</translation>
</message>
<message>
<source>Existing DAP</source>
<translation>DAP existente</translation>
</message>
<message>
<source>Existing DAPs</source>
<translation>DAPs existentes</translation>
</message>
<message>
<source>Existing DAPs' id field</source>
<translation>Campo de id dos DAPs existentes</translation>
</message>
<message>
<source>Existing DAPs: {count:,}.</source>
<translation>DAPs existentes: {count:,}.</translation>
</message>
<message>
<source>Existing devices that stay: {count:,}.</source>
<translation>Dispositivos existentes que ficam: {count:,}.</translation>
</message>
<message>
<source>Existing repeater</source>
<translation>Repetidor existente</translation>
</message>
<message>
<source>Existing repeaters</source>
<translation>Repetidores existentes</translation>
</message>
<message>
<source>Existing repeaters: {count:,}.</source>
<translation>Repetidores existentes: {count:,}.</translation>
</message>
<message>
<source>Expected read rate</source>
<translation>Taxa de leitura esperada</translation>
</message>
<message>
<source>Expected read rate (%)</source>
<translation>Taxa de leitura esperada (%)</translation>
</message>
<message>
<source>Expected read rate if it fails (%)</source>
<translation>Taxa de leitura esperada se falhar (%)</translation>
</message>
<message>
<source>Expected read rate so far (%)</source>
<translation>Taxa de leitura esperada até aqui (%)</translation>
</message>
<message>
<source>Expected read rate: {rate} of the customers.</source>
<translation>Taxa de leitura esperada: {rate} dos clientes.</translation>
</message>
<message>
<source>Export plan for the crew</source>
<translation>Exportar plano para a equipe</translation>
</message>
<message>
<source>Export the plan as it stands for the crew, with your unsaved edits.</source>
<translation>Exporte para a equipe o plano como ele está, com as suas edições não salvas.</translation>
</message>
<message>
<source>Export…</source>
<translation>Exportar…</translation>
</message>
<message>
<source>Extended Hata</source>
<translation>Extended Hata</translation>
</message>
<message>
<source>Extended Hata SRD</source>
<translation>Extended Hata SRD</translation>
</message>
<message>
<source>Extended Hata is the cautious choice. SRD is for two low antennas, up to 300 m.</source>
<translation>O Extended Hata é a escolha cautelosa. O SRD é para duas antenas baixas, até 300 m.</translation>
</message>
<message>
<source>Extra cost</source>
<translation>Custo extra</translation>
</message>
<message>
<source>Failures that would hurt most</source>
<translation>Falhas que causariam mais dano</translation>
</message>
<message>
<source>Fewer DAPs than asked</source>
<translation>Menos DAPs que o pedido</translation>
</message>
<message>
<source>Fill it in, or filter them out.</source>
<translation>Preencha o valor ou exclua essas feições com um filtro.</translation>
</message>
<message>
<source>Find a pole or a meter</source>
<translation>Localizar poste ou medidor</translation>
</message>
<message>
<source>Fit: median</source>
<translation>Ajuste: mediana</translation>
</message>
<message>
<source>Fit: reached 9 times in 10</source>
<translation>Ajuste: atingido 9 vezes em 10</translation>
</message>
<message>
<source>Fits the radio to signal readings from your own town, and saves it as a profile.</source>
<translation>Ajusta o rádio a leituras de sinal da sua própria cidade e o salva como um perfil.</translation>
</message>
<message>
<source>Fitted to a head-end's export of {count:,} meters, {lost:,} of them never heard: an exponent of {exponent:.2f}, and shadowing of {sigma:.1f} dB.</source>
<translation>Ajustado a uma exportação do sistema central com {count:,} medidores, {lost:,} deles nunca ouvidos: expoente de {exponent:.2f} e sombreamento de {sigma:.1f} dB.</translation>
</message>
<message>
<source>Fitted to {count:,} readings, {lost:,} of them lost: an exponent of {exponent:.2f}, and shadowing of {sigma:.1f} dB.</source>
<translation>Ajustado a {count:,} leituras, {lost:,} delas perdidas: expoente de {exponent:.2f} e sombreamento de {sigma:.1f} dB.</translation>
</message>
<message>
<source>Floor field (dBm)</source>
<translation>Campo do piso de recepção (dBm)</translation>
</message>
<message>
<source>Footprints that block links. Choose rural surroundings, or they count twice.</source>
<translation>Contornos que bloqueiam enlaces. Escolha o ambiente rural, ou eles contarão duas vezes.</translation>
</message>
<message>
<source>For LoRa, whose RSSI includes the noise. Leave it unset for other radios.</source>
<translation>Para LoRa, cujo RSSI inclui o ruído. Deixe vazio para outros rádios.</translation>
</message>
<message>
<source>For LoRaWAN. Leave it unset for meters that adapt their data rate.</source>
<translation>Para LoRaWAN. Deixe em branco para medidores que adaptam sua taxa de dados.</translation>
</message>
<message>
<source>For LoRaWAN: those that the network uses. Leave it unset for the region's.</source>
<translation>Para LoRaWAN: os que a rede usa. Deixe em branco para usar os da região.</translation>
</message>
<message>
<source>For Wi-SUN with a reading interval: no DAP, repeater or relay goes over the maximum load, or else 20%, or breaks the duty cycle.</source>
<translation>Para Wi-SUN com um intervalo de leitura: nenhum DAP, repetidor ou retransmissor passa da carga máxima, ou então de 20%, nem viola o ciclo de trabalho.</translation>
</message>
<message>
<source>For Wi-SUN. Leave it unset for 50. A faster rate carries more readings, and reaches less far.</source>
<translation>Para Wi-SUN. Deixe em branco para 50. Uma taxa maior transporta mais leituras e tem menor alcance.</translation>
</message>
<message>
<source>For Wi-SUN: the share of a DAP's time that readings may take, such as 20. It acts as a capacity.</source>
<translation>Para Wi-SUN: a parcela do tempo de um DAP que as leituras podem ocupar, como 20. Funciona como uma capacidade.</translation>
</message>
<message>
<source>For a mesh the read rate is simulated. Its model was fitted to three measured meshes at 2.4 GHz, two of them indoors.</source>
<translation>Em uma malha, a taxa de leitura é simulada. O modelo foi ajustado a três malhas medidas em 2,4 GHz, duas delas em ambiente interno.</translation>
</message>
<message>
<source>For all other sites, the survey is taken to have had its poles' heights.</source>
<translation>Para todos os outros locais, considera-se que o levantamento teve as alturas dos seus postes.</translation>
</message>
<message>
<source>For comparison with the thesis</source>
<translation>Para comparar com a dissertação</translation>
</message>
<message>
<source>For engineers: the network</source>
<translation>Para engenheiros: a rede</translation>
</message>
<message>
<source>For meters with no position: the id of the pole at which each one stands.</source>
<translation>Para medidores sem posição: o id do poste em que cada um fica.</translation>
</message>
<message>
<source>For readings that name a meter. In an export, one with no reading was never heard.</source>
<translation>Para leituras que indicam um medidor. Em uma exportação, um medidor sem leitura nunca foi ouvido.</translation>
</message>
<message>
<source>For specialists</source>
<translation>Para especialistas</translation>
</message>
<message>
<source>For the crew</source>
<translation>Para a equipe</translation>
</message>
<message>
<source>For the links of repeaters. Leave it unset to use the known range, or else the radio model.</source>
<translation>Para os enlaces dos repetidores. Deixe em branco para usar o alcance conhecido ou, na falta dele, o modelo de rádio.</translation>
</message>
<message>
<source>For the whole optimisation. When it runs out, or you press the stop button above the map, you get the best plan so far.</source>
<translation>Para toda a otimização. Quando acaba, ou quando você aperta o botão de parar acima do mapa, você recebe o melhor plano até então.</translation>
</message>
<message>
<source>For {share}% of the customers</source>
<translation>Para {share}% dos clientes</translation>
</message>
<message>
<source>Forbid</source>
<translation>Proibir</translation>
</message>
<message>
<source>Forbidden pole</source>
<translation>Poste proibido</translation>
</message>
<message>
<source>Free space</source>
<translation>Espaço livre</translation>
</message>
<message>
<source>Frequency (MHz)</source>
<translation>Frequência (MHz)</translation>
</message>
<message>
<source>From a DAP to a meter</source>
<translation>De um DAP a um medidor</translation>
</message>
<message>
<source>From a drive test or a pilot, give every try as a packet. Keep the lost ones, with an empty signal: without them the range comes out far too long.</source>
<translation>De um teste em campo ou de um piloto, informe cada tentativa como um pacote. Mantenha os perdidos, com o sinal vazio: sem eles, o alcance sai longo demais.</translation>
</message>
<message>
<source>From a head-end's export, choose the kind of survey: each meter's best DAP, or every DAP that heard it. Give all the DAPs and the meters that are in service. A meter with no reading was never heard.</source>
<translation>De uma exportação do sistema central, escolha o tipo de levantamento: o melhor DAP de cada medidor, ou todos os DAPs que o ouviram. Informe todos os DAPs e os medidores que estão em serviço. Um medidor sem leitura nunca foi ouvido.</translation>
</message>
<message>
<source>From “Calibrate radio” or “Link range table”, in place of the technology and the surroundings. A figure that you set goes before the profile's.</source>
<translation>De “Calibrar rádio” ou “Tabela de alcance do enlace”, no lugar da tecnologia e do ambiente. Um valor que você definir prevalece sobre o do perfil.</translation>
</message>
<message>
<source>GLPK</source>
<translation>GLPK</translation>
</message>
<message>
<source>Gain of both antennas (dB)</source>
<translation>Ganho das duas antenas (dB)</translation>
</message>
<message>
<source>Get the file again, or plan again.</source>
<translation>Obtenha o arquivo de novo, ou planeje de novo.</translation>
</message>
<message>
<source>Give either positions and daps, or distance_m.</source>
<translation>Informe positions e daps, ou então distance_m.</translation>
</message>
<message>
<source>Give every feature its own id, or unset the id field to use row numbers.</source>
<translation>Dê a cada feição um id próprio, ou limpe o campo de id para usar os números das linhas.</translation>
</message>
<message>
<source>Give every type its own name.</source>
<translation>Dê a cada tipo um nome próprio.</translation>
</message>
<message>
<source>Give it meters and poles, and run it. Every meter in reach then gets a safe route, unless you promise a read rate instead.</source>
<translation>Informe os medidores e os postes, e execute. Todo medidor ao alcance recebe então uma rota segura, a menos que você prometa uma taxa de leitura.</translation>
</message>
<message>
<source>Give it meters and poles, in any CRS, and choose the radio. If you know how far your radio reaches, type that range instead.</source>
<translation>Informe medidores e postes, em qualquer SRC, e escolha o rádio. Se souber o alcance do seu rádio, basta digitá-lo.</translation>
</message>
<message>
<source>Give it the meters, and the poles, roofs or towers that could take a gateway. Here those are all called poles, and a gateway is called a DAP.</source>
<translation>Informe os medidores e os postes, telhados ou torres que podem receber um gateway. Aqui todos eles são chamados de postes, e um gateway é chamado de DAP.</translation>
</message>
<message>
<source>Give it your head-end's export, in which a meter with no row is unread. If the export has signals, the radio is fitted to them. Or give a field of the meters that says whether each is read.</source>
<translation>Forneça a exportação do seu sistema central, na qual um medidor sem linha não é lido. Se a exportação tiver sinais, o rádio é ajustado a eles. Ou forneça um campo dos medidores que diga se cada um é lido.</translation>
</message>
<message>
<source>Give them positions.</source>
<translation>Dê-lhes posições.</translation>
</message>
<message>
<source>Gives the crew a list of the poles to build on, pins for a phone and a map book.</source>
<translation>Dá à equipe uma lista dos postes onde instalar, marcadores para o celular e um caderno de mapas.</translation>
</message>
<message>
<source>Goal</source>
<translation>Objetivo</translation>
</message>
<message>
<source>Going on with this computer.</source>
<translation>Continuando neste computador.</translation>
</message>
<message>
<source>Going on with {solver}.</source>
<translation>Continuando com {solver}.</translation>
</message>
<message>
<source>Going on without a solver: the plan is valid, but may not be the best.</source>
<translation>Continuando sem resolvedor: o plano é válido, mas pode não ser o melhor.</translation>
</message>
<message>
<source>Going on without it.</source>
<translation>Continuando sem ele.</translation>
</message>
<message>
<source>Greedy</source>
<translation>Guloso</translation>
</message>
<message>
<source>Grid</source>
<translation>Grade</translation>
</message>
<message>
<source>Ground heights, in any CRS. Hills then weaken the links behind them.</source>
<translation>Altitudes do terreno, em qualquer SRC. Os morros então enfraquecem os enlaces atrás deles.</translation>
</message>
<message>
<source>Group</source>
<translation>Grupo</translation>
</message>
<message>
<source>Group field</source>
<translation>Campo de grupo</translation>
</message>
<message>
<source>Group totals</source>
<translation>Totais por grupo</translation>
</message>
<message>
<source>Groups</source>
<translation>Grupos</translation>
</message>
<message>
<source>Groups that could not be planned: {count:,}.</source>
<translation>Grupos que não puderam ser planejados: {count:,}.</translation>
</message>
<message>
<source>Groups that miss the goal: {count:,}.</source>
<translation>Grupos que não atingem o objetivo: {count:,}.</translation>
</message>
<message>
<source>HTML files (*.html)</source>
<translation>Arquivos HTML (*.html)</translation>
</message>
<message>
<source>Hardly any reading is of a usual meter, with no type. So “{name}”, which is heard best, is taken to be like the usual meter, with a loss of {loss:g} dB.</source>
<translation>Quase nenhuma leitura é de um medidor comum, sem tipo. Por isso “{name}”, o mais bem ouvido, é tratado como o medidor comum, com perda de {loss:g} dB.</translation>
</message>
<message>
<source>Has a safe route</source>
<translation>Tem rota segura</translation>
</message>
<message>
<source>Head-end's export</source>
<translation>Exportação do sistema central</translation>
</message>
<message>
<source>Head-end's export: each meter's best DAP</source>
<translation>Exportação do sistema central: o melhor DAP de cada medidor</translation>
</message>
<message>
<source>Head-end's export: every DAP that heard</source>
<translation>Exportação do sistema central: todos os DAPs que ouviram</translation>
</message>
<message>
<source>Held-out success</source>
<translation>Acerto em leituras reservadas</translation>
</message>
<message>
<source>Held-out success (%)</source>
<translation>Acerto em leituras reservadas (%)</translation>
</message>
<message>
<source>Held-out success (should be 90%)</source>
<translation>Acerto em leituras reservadas (deve ser 90%)</translation>
</message>
<message>
<source>Help</source>
<translation>Ajuda</translation>
</message>
<message>
<source>HiGHS</source>
<translation>HiGHS</translation>
</message>
<message>
<source>Hops</source>
<translation>Saltos</translation>
</message>
<message>
<source>Hops by the head-end</source>
<translation>Saltos segundo o sistema central</translation>
</message>
<message>
<source>Hops to compare</source>
<translation>Saltos a comparar</translation>
</message>
<message>
<source>How far a DAP may be from its pole.</source>
<translation>A que distância um DAP pode estar do seu poste.</translation>
</message>
<message>
<source>How many customers a meter stands for, in a budget, a share or a capacity.</source>
<translation>Quantos clientes um medidor representa, em um orçamento, uma parcela ou uma capacidade.</translation>
</message>
<message>
<source>How sure the read rate is</source>
<translation>Quão certa é a taxa de leitura</translation>
</message>
<message>
<source>If a better survey confirmed the radio model, the assured read rate could rise to {rate}.</source>
<translation>Se um levantamento melhor confirmasse o modelo de rádio, a taxa de leitura assegurada poderia subir para {rate}.</translation>
</message>
<message>
<source>If a column names each meter's pole, choose it as “{label}” (METER_POLE_FIELD).</source>
<translation>Se uma coluna indica o poste de cada medidor, escolha-a como “{label}” (METER_POLE_FIELD).</translation>
</message>
<message>
<source>If a column names each reading's meter, set METERS and READING_METER_FIELD.</source>
<translation>Se uma coluna indica o medidor de cada leitura, defina METERS e READING_METER_FIELD.</translation>
</message>
<message>
<source>If a meter has no safe route, the meter status says why, and the report says what would give it one.</source>
<translation>Se um medidor não tiver rota segura, a situação dos medidores diz por quê, e o relatório diz o que lhe daria uma.</translation>
</message>
<message>
<source>If it fails, every meter keeps the DAPs that it needs.</source>
<translation>Se ele falhar, todo medidor mantém os DAPs de que precisa.</translation>
</message>
<message>
<source>If it fails, the expected read rate is {expected}, and the assured one {assured}.</source>
<translation>Se falhar, a taxa de leitura esperada é de {expected}, e a assegurada, de {assured}.</translation>
</message>
<message>
<source>If longitude comes first, name the column lon_lat.</source>
<translation>Se a longitude vem primeiro, dê à coluna o nome lon_lat.</translation>
</message>
<message>
<source>If meters have no pole in reach, the meter status says why.</source>
<translation>Se houver medidores sem poste ao alcance, a situação dos medidores diz por quê.</translation>
</message>
<message>
<source>If meters have no safe route, the meter status says why. To reach them, run “Plan DAPs” with these as the existing DAPs.</source>
<translation>Se houver medidores sem rota segura, a situação dos medidores diz por quê. Para alcançá-los, execute “Planejar DAPs” com estes como DAPs existentes.</translation>
</message>
<message>
<source>If the radio is {db} dB worse, expect {rate} to be read.</source>
<translation>Se o rádio for {db} dB pior, espere ler {rate}.</translation>
</message>
<message>
<source>If the survey's were higher than assumed, the figures are too hopeful.</source>
<translation>Se as do levantamento estavam mais altas que o presumido, os resultados são otimistas demais.</translation>
</message>
<message>
<source>If the survey's were lower than assumed, the figures are too cautious.</source>
<translation>Se as do levantamento estavam mais baixas que o presumido, os resultados são cautelosos demais.</translation>
</message>
<message>
<source>If the {device} fails, which is the worst failure, {after} are still expected to be read, against {before} with it.</source>
<translation>Se o {device} falhar, que é a pior falha, ainda se espera ler {after}, contra {before} com ele.</translation>
</message>
<message>
<source>If the {device} fails, which is the worst failure, {count:,} meters lose their safe route.</source>
<translation>Se o {device} falhar, que é a pior falha, {count:,} medidores perdem a rota segura.</translation>
</message>
<message>
<source>If the {device} fails, which is the worst of those tried, {after} are still expected to be read, against {before} with it.</source>
<translation>Se o {device} falhar, que é a pior das falhas testadas, ainda se espera ler {after}, contra {before} com ele.</translation>
</message>
<message>
<source>If they are one device, run “Delete duplicate geometries” first.</source>
<translation>Se são um só dispositivo, execute antes “Excluir geometrias duplicadas”.</translation>
</message>
<message>
<source>If this fails</source>
<translation>Se este falhar</translation>
</message>
<message>
<source>In a mesh, the hops of each meter that is read. A direct link is 1.</source>
<translation>Em uma malha, os saltos de cada medidor que é lido. Um enlace direto é 1.</translation>
</message>
<message>
<source>In an Excel file, the sheet “For the crew” has plain headings, and the first sheet has the field names that scripts read.</source>
<translation>Em um arquivo do Excel, a aba “Para a equipe” tem títulos em linguagem simples, e a primeira aba tem os nomes de campo que os scripts leem.</translation>
</message>
<message>
<source>In dead spots</source>
<translation>Em zonas de sombra</translation>
</message>
<message>
<source>In its field “{field}”, it had: {cells}.</source>
<translation>No campo “{field}”, ele tinha: {cells}.</translation>
</message>
<message>
<source>In the dialog, {keys}.</source>
<translation>Na janela, {keys}.</translation>
</message>
<message>
<source>In {count:,} of the coverage table's {total:,} rows, distance_m disagrees with the positions. Its ids may name other poles or meters now, or those have moved. Build the table again, with id fields.</source>
<translation>Em {count:,} das {total:,} linhas da tabela de cobertura, distance_m não confere com as posições. Seus ids podem agora indicar outros postes ou medidores, ou estes foram movidos. Gere a tabela de novo, com campos de id.</translation>
</message>
<message>
<source>Install {package} with your system's package manager.</source>
<translation>Instale {package} com o gerenciador de pacotes do seu sistema.</translation>
</message>
<message>
<source>Installed by</source>
<translation>Instalado por</translation>
</message>
<message>
<source>Irregular town</source>
<translation>Cidade irregular</translation>
</message>
<message>
<source>It adds no DAP for meters that the plan leaves out: “Plan DAPs” does that. If meters have no safe route, check that the radio and the hops are the plan's.</source>
<translation>Não acrescenta DAPs para medidores que o plano deixa de fora: “Planejar DAPs” faz isso. Se houver medidores sem rota segura, confira se o rádio e os saltos são os do plano.</translation>
</message>
<message>
<source>It has many weak routes through other meters, and does not depend on this direct link:</source>
<translation>Ele tem muitas rotas fracas por outros medidores, e não depende deste enlace direto:</translation>
</message>
<message>
<source>It has no device, and may have one.</source>
<translation>Ele não tem equipamento e pode receber um.</translation>
</message>
<message>
<source>It has no device, and may have only a repeater.</source>
<translation>Ele não tem equipamento e só pode receber um repetidor.</translation>
</message>
<message>
<source>It is a part of the running network. The head-end does not tell what would be read without it.</source>
<translation>Ele faz parte da rede em operação. O sistema central não diz o que seria lido sem ele.</translation>
</message>
<message>
<source>It is forbidden, so planning puts no device on it.</source>
<translation>Ele está proibido, por isso o planejamento não põe equipamento nele.</translation>
</message>
<message>
<source>It is on sheet {number}.</source>
<translation>Fica na folha {number}.</translation>
</message>
<message>
<source>It is probably not read: its chance is only {chance}.</source>
<translation>Provavelmente não é lido: sua chance é de apenas {chance}.</translation>
</message>
<message>
<source>It is probably read: all its weaker links give it a chance of {chance}.</source>
<translation>Provavelmente é lido: todos os seus enlaces mais fracos lhe dão uma chance de {chance}.</translation>
</message>
<message>
<source>It plans every combination of hops, redundancy and goal, within one time limit. The report plots cost against safe routes and the read rate, which shows what the last DAPs buy. Then run “Plan DAPs” with the settings that you like best.</source>
<translation>Planeja cada combinação de saltos, redundância e objetivo, dentro de um só limite de tempo. O relatório traça o custo contra as rotas seguras e a taxa de leitura, o que mostra o que os últimos DAPs trazem. Depois execute “Planejar DAPs” com as configurações que preferir.</translation>
</message>
<message>
<source>Its DAP's pole</source>
<translation>Poste do seu DAP</translation>
</message>
<message>
<source>Its DAPs, as points. Each is taken to stand on the nearest pole.</source>
<translation>Seus DAPs, como pontos. Considera-se que cada um está no poste mais próximo.</translation>
</message>
<message>
<source>Its best link, which is too weak to be safe:</source>
<translation>Seu melhor enlace, que é fraco demais para ser seguro:</translation>
</message>
<message>
<source>Its forbidden poles, its pinned DAPs and repeaters, and your notes on its poles carry over. Leave it empty to start afresh.</source>
<translation>Os postes proibidos, os DAPs e repetidores fixados e as suas anotações nos postes dele são mantidos. Deixe vazio para começar do zero.</translation>
</message>
<message>
<source>Its load on the air is {load}.</source>
<translation>Sua carga no ar é de {load}.</translation>
</message>
<message>
<source>Its poles may have no DAP</source>
<translation>Seus postes não podem ter DAP</translation>
</message>
<message>
<source>Its route:</source>
<translation>Sua rota:</translation>
</message>
<message>
<source>Its type is “{name}”.</source>
<translation>O tipo dele é “{name}”.</translation>
</message>
<message>
<source>KML files (*.kml)</source>
<translation>Arquivos KML (*.kml)</translation>
</message>
<message>
<source>KMZ files (*.kmz)</source>
<translation>Arquivos KMZ (*.kmz)</translation>
</message>
<message>
<source>Keep the decisions of this plan</source>
<translation>Manter as decisões deste plano</translation>
</message>
<message>
<source>Keep the selected device when planning again.</source>
<translation>Manter o equipamento selecionado ao planejar de novo.</translation>
</message>
<message>
<source>Keeps the cheapest, so that two DAPs on one spot never count as redundancy.</source>
<translation>Mantém o mais barato, para que dois DAPs no mesmo ponto nunca contem como redundância.</translation>
</message>
<message>
<source>Kind of link</source>
<translation>Tipo de enlace</translation>
</message>
<message>
<source>Kind of survey</source>
<translation>Tipo de levantamento</translation>
</message>
<message>
<source>Known range (m)</source>
<translation>Alcance conhecido (m)</translation>
</message>
<message>
<source>Known range between meters (m)</source>
<translation>Alcance conhecido entre medidores (m)</translation>
</message>
<message>
<source>Known range between poles (m)</source>
<translation>Alcance conhecido entre postes (m)</translation>
</message>
<message>
<source>Larger problems are split. A run whose links alone need more is refused.</source>
<translation>Problemas maiores são divididos. Se só os enlaces já exigirem mais, a execução é recusada.</translation>
</message>
<message>
<source>Latitude</source>
<translation>Latitude</translation>
</message>
<message>
<source>Layout</source>
<translation>Traçado</translation>
</message>
<message>
<source>Leave it unset for one that suits the town.</source>
<translation>Deixe vazio para um tamanho adequado à cidade.</translation>
</message>
<message>
<source>Leave it unset for the path-loss model's own.</source>
<translation>Deixe sem valor para usar o do modelo de perda de percurso.</translation>
</message>
<message>
<source>Leave it unset for the technology's own figure.</source>
<translation>Deixe sem valor para usar o da própria tecnologia.</translation>
</message>
<message>
<source>Leave it unset for the technology's own figure. That of LoRaWAN is EIRP: it includes the meter's antenna.</source>
<translation>Deixe em branco para usar o valor da própria tecnologia. O do LoRaWAN é EIRP: inclui a antena do medidor.</translation>
</message>
<message>
<source>Leave it unset to use the known range, or else the radio model.</source>
<translation>Deixe sem valor para usar o alcance conhecido ou, na falta dele, o modelo de rádio.</translation>
</message>
<message>
<source>Lines in EPSG:4326.</source>
<translation>Linhas em EPSG:4326.</translation>
</message>
<message>
<source>Link</source>
<translation>Enlace</translation>
</message>
<message>
<source>Link between poles</source>
<translation>Enlace entre postes</translation>
</message>
<message>
<source>Link range table</source>
<translation>Tabela de alcance do enlace</translation>
</message>
<message>
<source>Link range: {technology}</source>
<translation>Alcance do enlace: {technology}</translation>
</message>
<message>
<source>Link ranges</source>
<translation>Alcances do enlace</translation>
</message>
<message>
<source>Links</source>
<translation>Enlaces</translation>
</message>
<message>
<source>Links between meters were not surveyed, and are derived from those to a DAP.</source>
<translation>Os enlaces entre medidores não foram medidos e são deduzidos dos enlaces com um DAP.</translation>
</message>
<message>
<source>Links between poles were not surveyed, and are derived from those to meters.</source>
<translation>Os enlaces entre postes não foram medidos e são deduzidos dos enlaces com medidores.</translation>
</message>
<message>
<source>Links to a DAP were not surveyed, and are derived from those between meters.</source>
<translation>Os enlaces com um DAP não foram medidos e são deduzidos dos enlaces entre medidores.</translation>
</message>
<message>
<source>Links to meters were not surveyed, and are derived from those between poles.</source>
<translation>Os enlaces com medidores não foram medidos e são deduzidos dos enlaces entre postes.</translation>
</message>
<message>
<source>List of visits</source>
<translation>Lista de visitas</translation>
</message>
<message>
<source>Lists which meters a DAP on each pole would reach, and by what route.</source>
<translation>Lista quais medidores um DAP em cada poste alcançaria, e por qual rota.</translation>
</message>
<message>
<source>Load</source>
<translation>Carga</translation>
</message>
<message>
<source>Load of the busiest DAP (%)</source>
<translation>Carga do DAP mais ocupado (%)</translation>
</message>
<message>
<source>Load on the air (%)</source>
<translation>Carga no ar (%)</translation>
</message>
<message>
<source>Loading the plan…</source>
<translation>Carregando o plano…</translation>
</message>
<message>
<source>Longitude</source>
<translation>Longitude</translation>
</message>
<message>
<source>Longitude and latitude seem swapped in one of them: use “Swap X and Y coordinates”, or in a table, exchange the two columns' names.</source>
<translation>Longitude e latitude parecem trocadas em uma delas: use “Trocar coordenadas X e Y” ou, em uma tabela, troque os nomes das duas colunas.</translation>
</message>
<message>
<source>Longitude and latitude seem swapped: use “Swap X and Y coordinates”.</source>
<translation>Longitude e latitude parecem trocadas: use “Trocar coordenadas X e Y”.</translation>
</message>
<message>
<source>Looking for a better plan.</source>
<translation>Procurando um plano melhor.</translation>
</message>
<message>
<source>Looking for cures…</source>
<translation>Procurando soluções…</translation>
</message>
<message>
<source>Looking for poles to take its place…</source>
<translation>Procurando postes para substituí-lo…</translation>
</message>
<message>
<source>Loses a backup</source>
<translation>Perde uma reserva</translation>
</message>
<message>
<source>Loss</source>
<translation>Perda</translation>
</message>
<message>
<source>Lost</source>
<translation>Perdida</translation>
</message>
<message>
<source>Lost (under this)</source>
<translation>Perdida (abaixo disto)</translation>
</message>
<message>
<source>MAX_HOPS is {hops:g}, but {technology} allows at most {most}: its meters do not relay beyond that. Lower it, or plan a mesh such as Wi-SUN.</source>
<translation>MAX_HOPS é {hops:g}, mas {technology} permite no máximo {most}: seus medidores não retransmitem além disso. Reduza-o, ou planeje uma malha como Wi-SUN.</translation>
</message>
<message>
<source>MAX_LOAD needs READING_INTERVAL and PAYLOAD, which make the load. Set both.</source>
<translation>MAX_LOAD precisa de READING_INTERVAL e PAYLOAD, que determinam a carga. Defina os dois.</translation>
</message>
<message>
<source>METER_TYPES: two types have the same name. Give each its own.</source>
<translation>METER_TYPES: dois tipos têm o mesmo nome. Dê a cada um o seu.</translation>
</message>
<message>
<source>METHOD “{method}” cannot honour {options}. Use the default method or the exact one.</source>
<translation>O METHOD “{method}” não consegue respeitar {options}. Use o método padrão ou o exato.</translation>
</message>
<message>
<source>METHOD “{method}” cannot honour {option}. Use the default method.</source>
<translation>O METHOD “{method}” não atende a {option}. Use o método padrão.</translation>
</message>
<message>
<source>MOSKOU as published</source>
<translation>MOSKOU como publicado</translation>
</message>
<message>
<source>MOSKOU with reductions and search</source>
<translation>MOSKOU com reduções e busca</translation>
</message>
<message>
<source>Makes a plan cheaper with small changes: it removes DAPs that are not needed, and replaces several with one.</source>
<translation>Barateia um plano com pequenas mudanças: remove DAPs desnecessários e troca vários por um.</translation>
</message>
<message>
<source>Makes up a town of meters and poles, to try the other tools on.</source>
<translation>Inventa uma cidade com medidores e postes, para experimentar as outras ferramentas.</translation>
</message>
<message>
<source>Making the report…</source>
<translation>Gerando o relatório…</translation>
</message>
<message>
<source>Manual</source>
<translation>Manual</translation>
</message>
<message>
<source>Map</source>
<translation>Mapa</translation>
</message>
<message>
<source>Map book</source>
<translation>Caderno de mapas</translation>
</message>
<message>
<source>Margin (dB)</source>
<translation>Margem (dB)</translation>
</message>
<message>
<source>Margin of the weakest link (dB)</source>
<translation>Margem do enlace mais fraco (dB)</translation>
</message>
<message>
<source>Marks</source>
<translation>Marcas</translation>
</message>
<message>
<source>Maximum hops</source>
<translation>Máximo de saltos</translation>
</message>
<message>
<source>Maximum load (%)</source>
<translation>Carga máxima (%)</translation>
</message>
<message>
<source>May have a new DAP</source>
<translation>Pode receber um novo DAP</translation>
</message>
<message>
<source>May have a new repeater</source>
<translation>Pode receber um novo repetidor</translation>
</message>
<message>
<source>May have no DAP</source>
<translation>Não pode ter DAP</translation>
</message>
<message>
<source>May have no device</source>
<translation>Não pode ter equipamento</translation>
</message>
<message>
<source>May have only a repeater</source>
<translation>Só pode ter um repetidor</translation>
</message>
<message>
<source>Mean chance of this one route</source>
<translation>Chance média desta única rota</translation>
</message>
<message>
<source>Mean path length (m)</source>
<translation>Comprimento médio da rota (m)</translation>
</message>
<message>
<source>Mean redundancy</source>
<translation>Redundância média</translation>
</message>
<message>
<source>Mean redundancy of the meters with a DAP</source>
<translation>Redundância média dos medidores com DAP</translation>
</message>
<message>
<source>Memory limit (MB)</source>
<translation>Limite de memória (MB)</translation>
</message>
<message>
<source>Mend a network</source>
<translation>Recuperar uma rede</translation>
</message>
<message>
<source>Mending the network</source>
<translation>Recuperação da rede</translation>
</message>
<message>
<source>Meter</source>
<translation>Medidor</translation>
</message>
<message>
<source>Meter antenna height (m)</source>
<translation>Altura da antena do medidor (m)</translation>
</message>
<message>
<source>Meter antenna height field</source>
<translation>Campo de altura da antena do medidor</translation>
</message>
<message>
<source>Meter id field</source>
<translation>Campo de id do medidor</translation>
</message>
<message>
<source>Meter status</source>
<translation>Situação dos medidores</translation>
</message>
<message>
<source>Meter to meter</source>
<translation>De medidor a medidor</translation>
</message>
<message>
<source>Meter type</source>
<translation>Tipo de medidor</translation>
</message>
<message>
<source>Meter type field</source>
<translation>Campo do tipo de medidor</translation>
</message>
<message>
<source>Meter type “{name}”, heard at {places} places: a loss of {loss}, and a spread of {spread}.</source>
<translation>Tipo de medidor “{name}”, ouvido em {places} locais: perda de {loss} e dispersão de {spread}.</translation>
</message>
<message>
<source>Meter types</source>
<translation>Tipos de medidor</translation>
</message>
<message>
<source>Meter {name}</source>
<translation>Medidor {name}</translation>
</message>
<message>
<source>Meters</source>
<translation>Medidores</translation>
</message>
<message>
<source>Meters and poles</source>
<translation>Medidores e postes</translation>
</message>
<message>
<source>Meters assigned to it</source>
<translation>Medidores atribuídos a ele</translation>
</message>
<message>
<source>Meters cut off if it fails</source>
<translation>Medidores isolados se ele falhar</translation>
</message>
<message>
<source>Meters gained</source>
<translation>Medidores ganhos</translation>
</message>
<message>
<source>Meters gained and lost</source>
<translation>Medidores ganhos e perdidos</translation>
</message>
<message>
<source>Meters gained: {gained:,}. Lost: {lost:,}.</source>
<translation>Medidores ganhos: {gained:,}. Perdidos: {lost:,}.</translation>
</message>
<message>
<source>Meters in pits and basements are harder to hear, so give each meter's type. Before you promise a read rate, calibrate the radio.</source>
<translation>Medidores em caixas enterradas e em subsolos são mais difíceis de ouvir, por isso informe o tipo de cada medidor. Antes de prometer uma taxa de leitura, calibre o rádio.</translation>
</message>
<message>
<source>Meters in reach</source>
<translation>Medidores ao alcance</translation>
</message>
<message>
<source>Meters left out</source>
<translation>Medidores deixados de fora</translation>
</message>
<message>
<source>Meters left out: {count:,}.</source>
<translation>Medidores deixados de fora: {count:,}.</translation>
</message>
<message>
<source>Meters lost</source>
<translation>Medidores perdidos</translation>
</message>
<message>
<source>Meters routed through it</source>
<translation>Medidores roteados por ele</translation>
</message>
<message>
<source>Meters that it carries</source>
<translation>Medidores que passam por ele</translation>
</message>
<message>
<source>Meters that lack a DAP, and why</source>
<translation>Medidores aos quais falta um DAP, e por quê</translation>
</message>
<message>
<source>Meters that lose their safe route</source>
<translation>Medidores que perdem a rota segura</translation>
</message>
<message>
<source>Meters that would lose a backup</source>
<translation>Medidores que perderiam uma reserva</translation>
</message>
<message>
<source>Meters then relay only within their group, and use the DAPs built for it.</source>
<translation>Os medidores então só retransmitem dentro do seu grupo e usam os DAPs instalados para ele.</translation>
</message>
<message>
<source>Meters unread today</source>
<translation>Medidores não lidos hoje</translation>
</message>
<message>
<source>Meters with a DAP</source>
<translation>Medidores com DAP</translation>
</message>
<message>
<source>Meters with a DAP only in {plan}</source>
<translation>Medidores com DAP só em {plan}</translation>
</message>
<message>
<source>Meters with a safe route: {count:,} of {total:,}.</source>
<translation>Medidores com rota segura: {count:,} de {total:,}.</translation>
</message>
<message>
<source>Meters with fewer DAPs than asked</source>
<translation>Medidores com menos DAPs que o pedido</translation>
</message>
<message>
<source>Meters with no pole in reach</source>
<translation>Medidores sem poste ao alcance</translation>
</message>
<message>
<source>Meters with no pole in reach: {count:,}.</source>
<translation>Medidores sem poste ao alcance: {count:,}.</translation>
</message>
<message>
<source>Meters with no position: {count:,}.</source>
<translation>Medidores sem posição: {count:,}.</translation>
</message>
<message>
<source>Meters' pole field</source>
<translation>Campo do poste dos medidores</translation>
</message>
<message>
<source>Meters: {meters:,}. Poles: {poles:,}.</source>
<translation>Medidores: {meters:,}. Postes: {poles:,}.</translation>
</message>
<message>
<source>Meters: {meters:,}. Poles: {poles:,}. Pairs in reach: {pairs:,}.</source>
<translation>Medidores: {meters:,}. Postes: {poles:,}. Pares ao alcance: {pairs:,}.</translation>
</message>
<message>
<source>Method</source>
<translation>Método</translation>
</message>
<message>
<source>Metres on the ground from a DAP to a meter. It takes the place of the radio model.</source>
<translation>Metros no terreno de um DAP a um medidor. Substitui o modelo de rádio.</translation>
</message>
<message>
<source>Minimum delivery rate of each hop (0 to 1)</source>
<translation>Taxa mínima de entrega de cada salto (0 a 1)</translation>
</message>
<message>
<source>More DAPs would also help.</source>
<translation>Mais DAPs também ajudariam.</translation>
</message>
<message>
<source>More customers expected to be read</source>
<translation>Clientes a mais com leitura esperada</translation>
</message>
<message>
<source>More hops, poles or capacity, or a stronger radio, would raise it.</source>
<translation>Mais saltos, postes ou capacidade, ou um rádio mais potente, a aumentariam.</translation>
</message>
<message>
<source>Mount a DAP on this pole.</source>
<translation>Instale um DAP neste poste.</translation>
</message>
<message>
<source>Mount a repeater on this pole.</source>
<translation>Instale um repetidor neste poste.</translation>
</message>
<message>
<source>Names each meter in the outputs. Without it, the table's key or the row does.</source>
<translation>Identifica cada medidor nas saídas. Sem ele, vale a chave da tabela ou a linha.</translation>
</message>
<message>
<source>Names each pole in the outputs. Without it, the table's key or the row does.</source>
<translation>Identifica cada poste nas saídas. Sem ele, vale a chave da tabela ou a linha.</translation>
</message>
<message>
<source>Nearest pole</source>
<translation>Poste mais próximo</translation>
</message>
<message>
<source>Nearest pole (m)</source>
<translation>Poste mais próximo (m)</translation>
</message>
<message>
<source>Needed if there are several.</source>
<translation>Necessário se houver vários.</translation>
</message>
<message>
<source>New DAP</source>
<translation>Novo DAP</translation>
</message>
<message>
<source>New DAPs</source>
<translation>Novos DAPs</translation>
</message>
<message>
<source>New DAPs + repeaters</source>
<translation>Novos DAPs + repetidores</translation>
</message>
<message>
<source>New DAPs and repeaters go only on poles for which this is true, such as "height" &gt; 9. The other poles still place the meters that name them.</source>
<translation>Novos DAPs e repetidores só vão em postes para os quais isto é verdadeiro, como "height" &gt; 9. Os outros postes continuam a localizar os medidores que os citam.</translation>
</message>
<message>
<source>New DAPs go only inside these polygons, such as cellular coverage. Repeaters may go outside.</source>
<translation>Novos DAPs só vão dentro destes polígonos, como a cobertura celular. Repetidores podem ficar fora.</translation>
</message>
<message>
<source>New DAPs: {count:,}, and new repeaters: {repeaters:,}, at a total cost of {cost}.</source>
<translation>Novos DAPs: {count:,}, e novos repetidores: {repeaters:,}, a um custo total de {cost}.</translation>
</message>
<message>
<source>New DAPs: {count:,}, at a total cost of {cost}.</source>
<translation>Novos DAPs: {count:,}, a um custo total de {cost}.</translation>
</message>
<message>
<source>New DAPs: {count:,}.</source>
<translation>Novos DAPs: {count:,}.</translation>
</message>
<message>
<source>New meter, probably read</source>
<translation>Medidor novo, provavelmente lido</translation>
</message>
<message>
<source>New repeater</source>
<translation>Novo repetidor</translation>
</message>
<message>
<source>New repeaters</source>
<translation>Novos repetidores</translation>
</message>
<message>
<source>Next relay</source>
<translation>Próximo retransmissor</translation>
</message>
<message>
<source>Next, run “Plan a mesh” on the meters and the poles, with the same surroundings.</source>
<translation>Em seguida, execute “Planejar uma malha” com os medidores e os postes, no mesmo ambiente.</translation>
</message>
<message>
<source>No</source>
<translation>Não</translation>
</message>
<message>
<source>No DAP has room for it</source>
<translation>Nenhum DAP tem espaço para ele</translation>
</message>
<message>
<source>No check of airtime</source>
<translation>Sem verificação do tempo no ar</translation>
</message>
<message>
<source>No dwell limit is assumed.</source>
<translation>Não se supõe tempo máximo de permanência (dwell).</translation>
</message>
<message>
<source>No fixed route</source>
<translation>Sem rota fixa</translation>
</message>
<message>
<source>No free pole reaches them.</source>
<translation>Nenhum poste livre os alcança.</translation>
</message>
<message>
<source>No group could be planned. {cause}</source>
<translation>Nenhum grupo pôde ser planejado. {cause}</translation>
</message>
<message>
<source>No integer solver is installed, but this run needed none.</source>
<translation>Nenhum resolvedor de inteiros está instalado, mas esta execução não precisou de um.</translation>
</message>
<message>
<source>No integer solver is installed. The plan is valid and its gap is true, but a solver may find a better plan, or prove this one. {cure}</source>
<translation>Nenhum resolvedor de inteiros está instalado. O plano é válido e seu gap é verdadeiro, mas um resolvedor pode achar um plano melhor, ou provar este. {cure}</translation>
</message>
<message>
<source>No limit</source>
<translation>Sem limite</translation>
</message>
<message>
<source>No limit, or {load:g} to fit on the air</source>
<translation>Sem limite, ou {load:g} para caber no ar</translation>
</message>
<message>
<source>No link</source>
<translation>Sem enlace</translation>
</message>
<message>
<source>No meter is heard, so no packet arrives.</source>
<translation>Nenhum medidor é ouvido, por isso nenhum pacote chega.</translation>
</message>
<message>
<source>No meter is near any pole: {meters} and {poles} lie {km:,.0f} km apart. {cause}</source>
<translation>Nenhum medidor está perto de algum poste: {meters} e {poles} estão a {km:,.0f} km de distância. {cause}</translation>
</message>
<message>
<source>No new DAP or repeater goes inside these.</source>
<translation>Nenhum novo DAP ou repetidor vai dentro destes.</translation>
</message>
<message>
<source>No new repeaters</source>
<translation>Sem repetidores novos</translation>
</message>
<message>
<source>No plan was found for this read rate. This one comes as near as it can, whatever that costs, so a lower promise may be far cheaper.</source>
<translation>Nenhum plano foi encontrado para esta taxa de leitura. Este chega o mais perto que pode, custe o que custar; por isso uma promessa menor pode sair muito mais barata.</translation>
</message>
<message>
<source>No plan with as many safe routes can cost less than {bound}, so at most {gap:.2%} could still be saved.</source>
<translation>Nenhum plano com tantas rotas seguras pode custar menos que {bound}, portanto ainda se poderia economizar no máximo {gap:.2%}.</translation>
</message>
<message>
<source>No pole could give a safe route to {count:,} of the {total:,} meters.</source>
<translation>Nenhum poste poderia dar uma rota segura a {count:,} dos {total:,} medidores.</translation>
</message>
<message>
<source>No pole lies where a DAP is allowed, so no meter can have a safe route.</source>
<translation>Nenhum poste está onde um DAP é permitido, por isso nenhum medidor pode ter rota segura.</translation>
</message>
<message>
<source>No pole or meter of this plan has the id “{id}”.</source>
<translation>Nenhum poste ou medidor deste plano tem o id “{id}”.</translation>
</message>
<message>
<source>No position</source>
<translation>Sem posição</translation>
</message>
<message>
<source>No promise</source>
<translation>Sem promessa</translation>
</message>
<message>
<source>No repeater is left, and the meters do not relay, so routes have one hop.</source>
<translation>Não resta nenhum repetidor, e os medidores não retransmitem, então as rotas têm um salto.</translation>
</message>
<message>
<source>No safe route depends on a single DAP.</source>
<translation>Nenhuma rota segura depende de um único DAP.</translation>
</message>
<message>
<source>No safe route depends on a single device.</source>
<translation>Nenhuma rota segura depende de um único dispositivo.</translation>
</message>
<message>
<source>No safe route depends on a single relay.</source>
<translation>Nenhuma rota segura depende de um único retransmissor.</translation>
</message>
<message>
<source>No safe route depends on a single repeater.</source>
<translation>Nenhuma rota segura depende de um único repetidor.</translation>
</message>
<message>
<source>No safe route, but probably read</source>
<translation>Sem rota segura, mas provavelmente lido</translation>
</message>
<message>
<source>No safe route: left out</source>
<translation>Sem rota segura: deixado de fora</translation>
</message>
<message>
<source>No safe route: no pole in reach</source>
<translation>Sem rota segura: sem poste ao alcance</translation>
</message>
<message>
<source>No small change was found that would give it a safe route.</source>
<translation>Não foi encontrada nenhuma pequena mudança que lhe desse uma rota segura.</translation>
</message>
<message>
<source>No spreading factor carries more than {most}: send smaller readings more often.</source>
<translation>Nenhum fator de espalhamento leva mais de {most}: envie leituras menores com mais frequência.</translation>
</message>
<message>
<source>None has a route to a DAP.</source>
<translation>Nenhum tem rota até um DAP.</translation>
</message>
<message>
<source>None of its poles has a DAP for it</source>
<translation>Nenhum dos seus postes tem um DAP para ele</translation>
</message>
<message>
<source>None was found.</source>
<translation>Nenhuma foi encontrada.</translation>
</message>
<message>
<source>Not used by this radio</source>
<translation>Não usado por este rádio</translation>
</message>
<message>
<source>Not weighed against devices</source>
<translation>Não é comparado com os dispositivos</translation>
</message>
<message>
<source>Nothing helps: no device on an allowed pole brings the plan nearer to its goal. Click a meter that has no safe route to see what would.</source>
<translation>Nada ajuda: nenhum dispositivo em um poste permitido aproxima o plano do objetivo. Clique em um medidor sem rota segura para ver o que ajudaria.</translation>
</message>
<message>
<source>Numbers give the order of building.</source>
<translation>Os números dão a ordem de instalação.</translation>
</message>
<message>
<source>Numbers with commas or spaces between them. Empty means the advanced setting.</source>
<translation>Números separados por vírgulas ou espaços. Se vazio, vale o parâmetro avançado.</translation>
</message>
<message>
<source>Obstacles (dB)</source>
<translation>Obstáculos (dB)</translation>
</message>
<message>
<source>Of the links that were kept out of the fit, heard or not, {success} reached the signal that it promises 9 times in 10. The uncalibrated model scores {before}.</source>
<translation>Dos enlaces mantidos fora do ajuste, ouvidos ou não, {success} atingiram o sinal que ele promete 9 vezes em 10. O modelo sem calibração obtém {before}.</translation>
</message>
<message>
<source>Of the meters that were kept out of the fit, {success} reached the best signal that it promises 9 times in 10. The uncalibrated model scores {before}.</source>
<translation>Dos medidores mantidos fora do ajuste, {success} atingiram o melhor sinal que ele promete 9 vezes em 10. O modelo sem calibração obtém {before}.</translation>
</message>
<message>
<source>Of the packets from meters that are heard, {share} arrive at the first try, and the readings fit if {enough}% do. The next packet makes up for a lost one. Nothing makes up for a meter that is never heard, and the read rate counts those.</source>
<translation>Dos pacotes dos medidores que são ouvidos, {share} chegam na primeira tentativa, e as leituras cabem se {enough}% chegarem. O pacote seguinte compensa um perdido. Nada compensa um medidor que nunca é ouvido, e a taxa de leitura conta esses.</translation>
</message>
<message>
<source>Of the plans found within the budget, this one is expected to read the most.</source>
<translation>Dos planos encontrados dentro do orçamento, este é o que deve ler mais.</translation>
</message>
<message>
<source>Of the plans that reach about the most customers, the cheapest has {settings}: {plan}.</source>
<translation>Dos planos que alcançam aproximadamente o máximo de clientes, o mais barato tem {settings}: {plan}.</translation>
</message>
<message>
<source>Of the {total:,} devices, only the {count:,} that matter most were tried.</source>
<translation>Dos {total:,} equipamentos, só foram testados os {count:,} que mais importam.</translation>
</message>
<message>
<source>Of the {without:,} with no safe route, {count:,} are probably read.</source>
<translation>Dos {without:,} sem rota segura, {count:,} provavelmente são lidos.</translation>
</message>
<message>
<source>Of those, {count:,} have fewer DAPs than asked.</source>
<translation>Desses, {count:,} têm menos DAPs que o pedido.</translation>
</message>
<message>
<source>Offset (dB)</source>
<translation>Desvio (dB)</translation>
</message>
<message>
<source>On a safe route, every link is strong enough to count on.</source>
<translation>Em uma rota segura, todo enlace é forte o bastante para se contar com ele.</translation>
</message>
<message>
<source>On readings that were kept out of the fit, {success} reached the signal that it promises 9 times in 10. The uncalibrated model scores {before}.</source>
<translation>Das leituras mantidas fora do ajuste, {success} atingiram o sinal que ele promete 9 vezes em 10. O modelo sem calibração obtém {before}.</translation>
</message>
<message>
<source>One DAP would carry {most:,} meters, where built networks have 1,000 to 10,000. Set CAPACITY to what your DAPs can handle.</source>
<translation>Um DAP atenderia {most:,} medidores, enquanto as redes construídas têm de 1.000 a 10.000. Defina CAPACITY conforme o que seus DAPs suportam.</translation>
</message>
<message>
<source>One GeoPackage with all the layers and settings: to keep, mail, edit and export.</source>
<translation>Um só GeoPackage com todas as camadas e configurações: para guardar, enviar, editar e exportar.</translation>
</message>
<message>
<source>One of them probably has the wrong CRS, such as another UTM zone, or swapped axes. Look at both on a map, then use “Assign projection” or “Swap X and Y coordinates”.</source>
<translation>Uma delas provavelmente tem o SRC errado, como outro fuso UTM, ou eixos trocados. Veja as duas no mapa e use “Atribuir projeção” ou “Trocar coordenadas X e Y”.</translation>
</message>
<message>
<source>One page that opens in any browser, with no internet.</source>
<translation>Uma página que abre em qualquer navegador, sem internet.</translation>
</message>
<message>
<source>One plan for each value, such as the feeder. A budget applies to each.</source>
<translation>Um plano para cada valor, como o alimentador. O orçamento vale para cada um.</translation>
</message>
<message>
<source>Only each packet's first hop is counted. What the repeaters send on also takes airtime, so fewer will arrive.</source>
<translation>Só o primeiro salto de cada pacote é contado. O que os repetidores reenviam também ocupa o ar, por isso chegarão menos.</translation>
</message>
<message>
<source>Only on average</source>
<translation>Só em média</translation>
</message>
<message>
<source>Only {rate} of the customers of the meter type “{name}” are expected to be read, against {overall} of all.</source>
<translation>Espera-se ler apenas {rate} dos clientes do tipo de medidor “{name}”, contra {overall} do total.</translation>
</message>
<message>
<source>Only {share} of the customers of the meter type “{name}” have a safe route, against {overall} of all.</source>
<translation>Apenas {share} dos clientes do tipo de medidor “{name}” têm rota segura, contra {overall} do total.</translation>
</message>
<message>
<source>Open a plan file to edit it.</source>
<translation>Abra um arquivo de plano para editá-lo.</translation>
</message>
<message>
<source>Open a plan file…</source>
<translation>Abrir um arquivo de plano…</translation>
</message>
<message>
<source>Open the report on the plan as it stands, with your unsaved edits.</source>
<translation>Abra o relatório do plano como ele está, com as suas edições não salvas.</translation>
</message>
<message>
<source>Or set MAX_LOAD, and plan again, to get enough DAPs.</source>
<translation>Ou defina MAX_LOAD e planeje de novo, para obter DAPs suficientes.</translation>
</message>
<message>
<source>Or set REPEATER_COST.</source>
<translation>Ou defina REPEATER_COST.</translation>
</message>
<message>
<source>Over 10 dB stronger</source>
<translation>Mais de 10 dB mais forte</translation>
</message>
<message>
<source>Over 10 dB weaker</source>
<translation>Mais de 10 dB mais fraco</translation>
</message>
<message>
<source>PAYLOAD is {payload:,} bytes, but {radio} carries at most {most} at SF{factor}.</source>
<translation>PAYLOAD é de {payload:,} bytes, mas {radio} leva no máximo {most} em SF{factor}.</translation>
</message>
<message>
<source>PAYLOAD is {payload:,} bytes, but {radio} carries at most {most} in a packet. Send smaller readings more often.</source>
<translation>PAYLOAD é de {payload:,} bytes, mas {radio} leva no máximo {most} em um pacote. Envie leituras menores com mais frequência.</translation>
</message>
<message>
<source>PDF files (*.pdf)</source>
<translation>Arquivos PDF (*.pdf)</translation>
</message>
<message>
<source>POLE_ID is not set, so “{field}” is taken to hold the poles' row numbers or keys.</source>
<translation>POLE_ID não foi definido; por isso, supõe-se que “{field}” contenha os números de linha ou as chaves dos postes.</translation>
</message>
<message>
<source>Packet size (bits)</source>
<translation>Tamanho do pacote (bits)</translation>
</message>
<message>
<source>Packets that arrive</source>
<translation>Pacotes que chegam</translation>
</message>
<message>
<source>Packets: each row is one try of one link</source>
<translation>Pacotes: cada linha é uma tentativa de um enlace</translation>
</message>
<message>
<source>Page {number}</source>
<translation>Página {number}</translation>
</message>
<message>
<source>Pages of the map book to draw: {count:,}.</source>
<translation>Páginas do caderno de mapas a desenhar: {count:,}.</translation>
</message>
<message>
<source>Parameter</source>
<translation>Parâmetro</translation>
</message>
<message>
<source>Parts of the town differ, or some positions are wrong. Look for patches on the map, and calibrate such parts apart.</source>
<translation>Partes da cidade diferem, ou há posições erradas. Procure manchas no mapa e calibre essas partes em separado.</translation>
</message>
<message>
<source>Patches of one colour are parts of the town that one line does not describe.</source>
<translation>Manchas de uma só cor são partes da cidade que uma única reta não descreve.</translation>
</message>
<message>
<source>Path loss</source>
<translation>Perda de percurso</translation>
</message>
<message>
<source>Path loss (dB)</source>
<translation>Perda de percurso (dB)</translation>
</message>
<message>
<source>Path-loss exponent</source>
<translation>Expoente de perda de percurso</translation>
</message>
<message>
<source>Path-loss model</source>
<translation>Modelo de perda de percurso</translation>
</message>
<message>
<source>Payload (bytes)</source>
<translation>Carga útil (bytes)</translation>
</message>
<message>
<source>Pin</source>
<translation>Fixar</translation>
</message>
<message>
<source>Pinned</source>
<translation>Fixado</translation>
</message>
<message>
<source>Pins</source>
<translation>Marcadores</translation>
</message>
<message>
<source>Place</source>
<translation>Local</translation>
</message>
<message>
<source>Places heard</source>
<translation>Locais ouvidos</translation>
</message>
<message>
<source>Plan DAPs (MOSKOU)</source>
<translation>Planejar DAPs (MOSKOU)</translation>
</message>
<message>
<source>Plan a mesh</source>
<translation>Planejar uma malha</translation>
</message>
<message>
<source>Plan file</source>
<translation>Arquivo do plano</translation>
</message>
<message>
<source>Plan files (*.gpkg)</source>
<translation>Arquivos de plano (*.gpkg)</translation>
</message>
<message>
<source>Plan gateways</source>
<translation>Planejar gateways</translation>
</message>
<message>
<source>Plan the area again</source>
<translation>Replanejar a área</translation>
</message>
<message>
<source>Plan the rest again</source>
<translation>Replanejar o restante</translation>
</message>
<message>
<source>Plan to improve</source>
<translation>Plano a melhorar</translation>
</message>
<message>
<source>Planned at: latitude</source>
<translation>Planejado em: latitude</translation>
</message>
<message>
<source>Planned at: longitude</source>
<translation>Planejado em: longitude</translation>
</message>
<message>
<source>Planning afresh would cost {cost:,.10g}.</source>
<translation>Planejar do zero custaria {cost:,.10g}.</translation>
</message>
<message>
<source>Planning for a read rate needs about {needed:,.0f} MB here, and the memory limit is {limit:,.0f} MB. Plan each feeder alone with GROUP_FIELD, or raise the memory limit.</source>
<translation>Planejar para uma taxa de leitura requer cerca de {needed:,.0f} MB aqui, e o limite de memória é de {limit:,.0f} MB. Planeje cada alimentador em separado com GROUP_FIELD, ou aumente o limite de memória.</translation>
</message>
<message>
<source>Points in EPSG:4326.</source>
<translation>Pontos em EPSG:4326.</translation>
</message>
<message>
<source>Points in any CRS, or a table with longitude and latitude columns.</source>
<translation>Pontos em qualquer SRC, ou uma tabela com colunas de longitude e latitude.</translation>
</message>
<message>
<source>Points or a table: a row for each packet, heard or lost, or a head-end's export.</source>
<translation>Pontos ou uma tabela: uma linha para cada pacote, ouvido ou perdido, ou uma exportação do sistema central.</translation>
</message>
<message>
<source>Points, anywhere, in any CRS.</source>
<translation>Pontos, em qualquer lugar e em qualquer SRC.</translation>
</message>
<message>
<source>Points, anywhere. A plan's own repeaters count as existing, and cost nothing.</source>
<translation>Pontos, em qualquer lugar. Os repetidores de um plano contam como existentes, e não custam nada.</translation>
</message>
<message>
<source>Pole</source>
<translation>Poste</translation>
</message>
<message>
<source>Pole cost field</source>
<translation>Campo de custo do poste</translation>
</message>
<message>
<source>Pole filter</source>
<translation>Filtro de postes</translation>
</message>
<message>
<source>Pole id field</source>
<translation>Campo de id do poste</translation>
</message>
<message>
<source>Pole reach</source>
<translation>Alcance dos postes</translation>
</message>
<message>
<source>Pole that it hears</source>
<translation>Poste que ele ouve</translation>
</message>
<message>
<source>Pole that it hears: x</source>
<translation>Poste que ele ouve: x</translation>
</message>
<message>
<source>Pole that it hears: y</source>
<translation>Poste que ele ouve: y</translation>
</message>
<message>
<source>Pole that it must hear</source>
<translation>Poste que ele deve ouvir</translation>
</message>
<message>
<source>Pole to pole</source>
<translation>De poste a poste</translation>
</message>
<message>
<source>Pole {pole}</source>
<translation>Poste {pole}</translation>
</message>
<message>
<source>Pole {pole} is allowed again.</source>
<translation>O poste {pole} voltou a ser permitido.</translation>
</message>
<message>
<source>Pole {pole} is forbidden.</source>
<translation>O poste {pole} está proibido.</translation>
</message>
<message>
<source>Pole's cost</source>
<translation>Custo do poste</translation>
</message>
<message>
<source>Pole's row</source>
<translation>Linha do poste</translation>
</message>
<message>
<source>Poles</source>
<translation>Postes</translation>
</message>
<message>
<source>Poles in reach</source>
<translation>Postes ao alcance</translation>
</message>
<message>
<source>Poles of the devices that help</source>
<translation>Postes dos dispositivos que ajudam</translation>
</message>
<message>
<source>Poles whose repeaters must hear it</source>
<translation>Postes cujos repetidores devem ouvi-lo</translation>
</message>
<message>
<source>Poles' fields for the map book</source>
<translation>Campos dos postes para o caderno de mapas</translation>
</message>
<message>
<source>Pole–meter pairs in reach</source>
<translation>Pares poste–medidor ao alcance</translation>
</message>
<message>
<source>Possible improvement</source>
<translation>Melhoria possível</translation>
</message>
<message>
<source>Post-optimize</source>
<translation>Pós-otimizar</translation>
</message>
<message>
<source>Primary customers</source>
<translation>Clientes principais</translation>
</message>
<message>
<source>Primary meters</source>
<translation>Medidores principais</translation>
</message>
<message>
<source>Primary meters per DAP: least</source>
<translation>Medidores principais por DAP: mínimo</translation>
</message>
<message>
<source>Primary meters per DAP: mean</source>
<translation>Medidores principais por DAP: média</translation>
</message>
<message>
<source>Primary meters per DAP: most</source>
<translation>Medidores principais por DAP: máximo</translation>
</message>
<message>
<source>Probably still unread</source>
<translation>Provavelmente ainda não lido</translation>
</message>
<message>
<source>Promised read rate (%)</source>
<translation>Taxa de leitura prometida (%)</translation>
</message>
<message>
<source>Proven lower bound</source>
<translation>Limite inferior comprovado</translation>
</message>
<message>
<source>QGIS cannot open it</source>
<translation>o QGIS não consegue abri-lo</translation>
</message>
<message>
<source>QGIS could not create the layer</source>
<translation>o QGIS não conseguiu criar a camada</translation>
</message>
<message>
<source>Quality of the primary routes</source>
<translation>Qualidade das rotas principais</translation>
</message>
<message>
<source>Quantity</source>
<translation>Quantidade</translation>
</message>
<message>
<source>RADIO_PROFILE is for {radio}, which “{tool}” does not plan. Choose another profile, clear it, or use “Plan DAPs (MOSKOU)”, which takes every radio.</source>
<translation>RADIO_PROFILE é para {radio}, que “{tool}” não planeja. Escolha outro perfil, limpe-o, ou use “Planejar DAPs (MOSKOU)”, que aceita todos os rádios.</translation>
</message>
<message>
<source>RANGE takes the place of the radio model: give it a range_m, or clear RANGE.</source>
<translation>RANGE substitui o modelo de rádio: dê ao tipo um range_m ou apague RANGE.</translation>
</message>
<message>
<source>READ_FIELD does not say which DAP carries each meter, so the capacity counts only the customers that are not read yet. Check the running DAPs' load yourself.</source>
<translation>READ_FIELD não diz qual DAP atende cada medidor, então a capacidade conta só os clientes que ainda não são lidos. Verifique você mesmo a carga dos DAPs em operação.</translation>
</message>
<message>
<source>READ_FIELD needs a radio with shadowing, and with this {name} nothing is left to chance. Use a radio profile or one of today's radios.</source>
<translation>READ_FIELD precisa de um rádio com sombreamento, e com este {name} nada fica ao acaso. Use um perfil de rádio ou um dos rádios atuais.</translation>
</message>
<message>
<source>READ_FIELD tells of a running network. Give its DAPs as EXISTING_DAPS.</source>
<translation>READ_FIELD descreve uma rede em operação. Forneça os DAPs dela em EXISTING_DAPS.</translation>
</message>
<message>
<source>READ_FIELD tells of the network at its own hop limit, and of no other. Give only that one in HOPS_LIST.</source>
<translation>READ_FIELD descreve a rede com o seu próprio limite de saltos, e com nenhum outro. Informe só esse em HOPS_LIST.</translation>
</message>
<message>
<source>READ_HOPS_FIELD has meters that are read over {most} hops, but MAX_HOPS is {hops:g}. Set it to the running network's limit.</source>
<translation>READ_HOPS_FIELD tem medidores lidos com {most} saltos, mas MAX_HOPS é {hops:g}. Defina-o como o limite da rede em operação.</translation>
</message>
<message>
<source>READ_RATE needs a radio with shadowing, and with this {name} nothing is left to chance. Use a radio profile or one of today's radios, or set TARGET_COVERAGE instead.</source>
<translation>READ_RATE requer um rádio com sombreamento, e com este {name} nada fica ao acaso. Use um perfil de rádio ou um dos rádios atuais, ou defina TARGET_COVERAGE.</translation>
</message>
<message>
<source>Radio</source>
<translation>Rádio</translation>
</message>
<message>
<source>Radio calibration: {technology}</source>
<translation>Calibração do rádio: {technology}</translation>
</message>
<message>
<source>Radio models are estimates. Confirm the links in the field before you build.</source>
<translation>Modelos de rádio são estimativas. Confirme os enlaces em campo antes de construir.</translation>
</message>
<message>
<source>Radio profile</source>
<translation>Perfil de rádio</translation>
</message>
<message>
<source>Radio profiles (*.json)</source>
<translation>Perfis de rádio (*.json)</translation>
</message>
<message>
<source>Radio technology</source>
<translation>Tecnologia de rádio</translation>
</message>
<message>
<source>Radio: {name}. Its range is {reach}.</source>
<translation>Rádio: {name}. Seu alcance é de {reach}.</translation>
</message>
<message>
<source>Random seed</source>
<translation>Semente aleatória</translation>
</message>
<message>
<source>Range (m)</source>
<translation>Alcance (m)</translation>
</message>
<message>
<source>Range between meters (m)</source>
<translation>Alcance entre medidores (m)</translation>
</message>
<message>
<source>Range between meters: up to {range_m:,.1f} m.</source>
<translation>Alcance entre medidores: até {range_m:,.1f} m.</translation>
</message>
<message>
<source>Range between poles (m)</source>
<translation>Alcance entre postes (m)</translation>
</message>
<message>
<source>Range between poles: {range_m:,.1f} m.</source>
<translation>Alcance entre postes: {range_m:,.1f} m.</translation>
</message>
<message>
<source>Range from a DAP (m)</source>
<translation>Alcance a partir de um DAP (m)</translation>
</message>
<message>
<source>Range of a {name}: up to {range_m:,.1f} m.</source>
<translation>Alcance de um {name}: até {range_m:,.1f} m.</translation>
</message>
<message>
<source>Rank (1 is the primary)</source>
<translation>Ordem (1 é o principal)</translation>
</message>
<message>
<source>Read by the head-end</source>
<translation>Lido pelo sistema central</translation>
</message>
<message>
<source>Read field</source>
<translation>Campo de medidor lido</translation>
</message>
<message>
<source>Read hops field</source>
<translation>Campo de saltos da leitura</translation>
</message>
<message>
<source>Read rate for the money</source>
<translation>Taxa de leitura pelo custo</translation>
</message>
<message>
<source>Read rate if the worst device fails</source>
<translation>Taxa de leitura na pior falha</translation>
</message>
<message>
<source>Read rates to compare (%)</source>
<translation>Taxas de leitura a comparar (%)</translation>
</message>
<message>
<source>Read today</source>
<translation>Lido hoje</translation>
</message>
<message>
<source>Reading interval (min)</source>
<translation>Intervalo de leitura (min)</translation>
</message>
<message>
<source>Readings</source>
<translation>Leituras</translation>
</message>
<message>
<source>Readings between poles have no meter, and so no type. Clear METER_TYPE_FIELD.</source>
<translation>Leituras entre postes não têm medidor e, portanto, não têm tipo. Limpe METER_TYPE_FIELD.</translation>
</message>
<message>
<source>Readings of {payload:,} bytes every {interval} min do not fit on the air, but would every {shortest} min, and the busiest DAP is on pole {pole}, with a load of {load}.</source>
<translation>Leituras de {payload:,} bytes a cada {interval} min não cabem no ar, mas caberiam a cada {shortest} min, e o DAP mais ocupado está no poste {pole}, com carga de {load}.</translation>
</message>
<message>
<source>Readings of {payload:,} bytes every {interval} min fit on the air, as they would down to every {shortest} min, and the busiest DAP is on pole {pole}, with a load of {load}.</source>
<translation>Leituras de {payload:,} bytes a cada {interval} min cabem no ar, como caberiam até a cada {shortest} min, e o DAP mais ocupado está no poste {pole}, com carga de {load}.</translation>
</message>
<message>
<source>Readings on the air</source>
<translation>Leituras no ar</translation>
</message>
<message>
<source>Readings' DAP field</source>
<translation>Campo do DAP das leituras</translation>
</message>
<message>
<source>Readings' meter field</source>
<translation>Campo do medidor das leituras</translation>
</message>
<message>
<source>Received</source>
<translation>Recebida</translation>
</message>
<message>
<source>Received power, such as -97. Empty for a lost packet.</source>
<translation>Potência recebida, como -97. Vazio para um pacote perdido.</translation>
</message>
<message>
<source>Received power, such as -97. The radio is fitted to it.</source>
<translation>Potência recebida, como -97. O rádio é ajustado a ela.</translation>
</message>
<message>
<source>Receiver sensitivity (dBm)</source>
<translation>Sensibilidade do receptor (dBm)</translation>
</message>
<message>
<source>Redo</source>
<translation>Refazer</translation>
</message>
<message>
<source>Redundancies to compare</source>
<translation>Redundâncias a comparar</translation>
</message>
<message>
<source>Redundancy</source>
<translation>Redundância</translation>
</message>
<message>
<source>Redundancy (DAPs for each meter)</source>
<translation>Redundância (DAPs por medidor)</translation>
</message>
<message>
<source>Redundancy field</source>
<translation>Campo de redundância</translation>
</message>
<message>
<source>Relay meter</source>
<translation>Medidor retransmissor</translation>
</message>
<message>
<source>Removed DAPs</source>
<translation>DAPs removidos</translation>
</message>
<message>
<source>Repair</source>
<translation>Reparar</translation>
</message>
<message>
<source>Repeater</source>
<translation>Repetidor</translation>
</message>
<message>
<source>Repeater cost</source>
<translation>Custo do repetidor</translation>
</message>
<message>
<source>Repeater on pole</source>
<translation>Repetidor no poste</translation>
</message>
<message>
<source>Repeater on pole {pole}</source>
<translation>Repetidor no poste {pole}</translation>
</message>
<message>
<source>Repeaters</source>
<translation>Repetidores</translation>
</message>
<message>
<source>Repeaters to build</source>
<translation>Repetidores a instalar</translation>
</message>
<message>
<source>Repeaters to build: {count:,}.</source>
<translation>Repetidores a instalar: {count:,}.</translation>
</message>
<message>
<source>Repeaters were put on the poles {poles}.</source>
<translation>Repetidores foram colocados nos postes {poles}.</translation>
</message>
<message>
<source>Report</source>
<translation>Relatório</translation>
</message>
<message>
<source>Residuals</source>
<translation>Resíduos</translation>
</message>
<message>
<source>Room for {count:,} more customers at each DAP</source>
<translation>Espaço para mais {count:,} clientes em cada DAP</translation>
</message>
<message>
<source>Run “Calibrate radio” again with the survey's real antenna heights.</source>
<translation>Execute “Calibrar rádio” de novo com as alturas reais das antenas do levantamento.</translation>
</message>
<message>
<source>Run “{command}” in {terminal}, and restart {program}.</source>
<translation>Execute “{command}” em {terminal} e reinicie o {program}.</translation>
</message>
<message>
<source>Rural</source>
<translation>Rural</translation>
</message>
<message>
<source>SF{factor} would carry it: set SENSITIVITY to {needed:g} dBm, which shortens the range.</source>
<translation>SF{factor} a levaria: defina SENSITIVITY como {needed:g} dBm, o que reduz o alcance.</translation>
</message>
<message>
<source>SNR field (dB)</source>
<translation>Campo de SNR (dB)</translation>
</message>
<message>
<source>SURVEY_KIND “{kind}” is about the DAPs that heard a meter, and has no meaning between meters or poles. Set LINK_KIND to “DAP to meter”, or give each try as a packet.</source>
<translation>SURVEY_KIND “{kind}” trata dos DAPs que ouviram um medidor e não faz sentido entre medidores ou postes. Defina LINK_KIND como “Do DAP ao medidor”, ou informe cada tentativa como um pacote.</translation>
</message>
<message>
<source>SURVEY_KIND “{kind}” needs the distance from each meter to every DAP, which DISTANCE_FIELD does not give. Set SURVEY_DAPS in its place.</source>
<translation>SURVEY_KIND “{kind}” precisa da distância de cada medidor a todos os DAPs, que DISTANCE_FIELD não fornece. Defina SURVEY_DAPS no lugar dele.</translation>
</message>
<message>
<source>Safe route</source>
<translation>Rota segura</translation>
</message>
<message>
<source>Safe route, or probably read</source>
<translation>Rota segura, ou provavelmente lido</translation>
</message>
<message>
<source>Sample export</source>
<translation>Exportação de exemplo</translation>
</message>
<message>
<source>Sample meters</source>
<translation>Medidores de exemplo</translation>
</message>
<message>
<source>Sample poles</source>
<translation>Postes de exemplo</translation>
</message>
<message>
<source>Sample readings</source>
<translation>Leituras de exemplo</translation>
</message>
<message>
<source>Sample running DAPs</source>
<translation>DAPs em operação de exemplo</translation>
</message>
<message>
<source>Sample streets</source>
<translation>Ruas de exemplo</translation>
</message>
<message>
<source>Sample surveyed DAPs</source>
<translation>DAPs medidos de exemplo</translation>
</message>
<message>
<source>Sampling may have moved the expected rate by up to {expected:.2f} points, and the assured rate by up to {assured:.2f}.</source>
<translation>A amostragem pode ter deslocado a taxa esperada em até {expected:.2f} pontos, e a assegurada em até {assured:.2f}.</translation>
</message>
<message>
<source>Save</source>
<translation>Salvar</translation>
</message>
<message>
<source>Save as a variant…</source>
<translation>Salvar como variante…</translation>
</message>
<message>
<source>Save your edits to {name}?</source>
<translation>Salvar suas edições em {name}?</translation>
</message>
<message>
<source>Saved as {path}.</source>
<translation>Salvo como {path}.</translation>
</message>
<message>
<source>Saved plan</source>
<translation>Plano salvo</translation>
</message>
<message>
<source>Saved radio profile</source>
<translation>Perfil de rádio salvo</translation>
</message>
<message>
<source>Saving…</source>
<translation>Salvando…</translation>
</message>
<message>
<source>Say which meters are read: give the head-end's export as READINGS, or READ_FIELD.</source>
<translation>Diga quais medidores são lidos: forneça a exportação do sistema central em READINGS, ou READ_FIELD.</translation>
</message>
<message>
<source>Says why the meters of a running network are unread, what to build, and which meters to visit.</source>
<translation>Diz por que os medidores de uma rede em operação não são lidos, o que construir e quais medidores visitar.</translation>
</message>
<message>
<source>Scenario</source>
<translation>Cenário</translation>
</message>
<message>
<source>Scenarios</source>
<translation>Cenários</translation>
</message>
<message>
<source>Scenarios compared</source>
<translation>Cenários comparados</translation>
</message>
<message>
<source>Scenarios compared: {count:,}.</source>
<translation>Cenários comparados: {count:,}.</translation>
</message>
<message>
<source>Search</source>
<translation>Busca</translation>
</message>
<message>
<source>Seconds of optimisation</source>
<translation>Segundos de otimização</translation>
</message>
<message>
<source>See the crew's list.</source>
<translation>Veja a lista da equipe.</translation>
</message>
<message>
<source>Select</source>
<translation>Selecionar</translation>
</message>
<message>
<source>Selected</source>
<translation>Selecionado</translation>
</message>
<message>
<source>Sensitivity (dBm)</source>
<translation>Sensibilidade (dBm)</translation>
</message>
<message>
<source>Sent, with gains (dBm)</source>
<translation>Enviado, com ganhos (dBm)</translation>
</message>
<message>
<source>Service areas</source>
<translation>Áreas de atendimento</translation>
</message>
<message>
<source>Set POLE_ID to the field that holds these ids.</source>
<translation>Defina POLE_ID como o campo que contém esses ids.</translation>
</message>
<message>
<source>Set READING_METER_FIELD and METER_ID, to say which meter each reading is of.</source>
<translation>Defina READING_METER_FIELD e METER_ID, para dizer de qual medidor é cada leitura.</translation>
</message>
<message>
<source>Set SENSITIVITY, or FLOOR_FIELD, to the weakest signal that could be heard.</source>
<translation>Defina SENSITIVITY, ou FLOOR_FIELD, como o sinal mais fraco que podia ser ouvido.</translation>
</message>
<message>
<source>Set SPREADING_FACTOR to {factor} too, or clear it.</source>
<translation>Defina também SPREADING_FACTOR como {factor}, ou limpe-o.</translation>
</message>
<message>
<source>Set one goal: a read rate, a budget, or the cost of a visit. With none, it only explains the network, and builds nothing.</source>
<translation>Defina uma meta: uma taxa de leitura, um orçamento ou o custo de uma visita. Sem meta, a ferramenta só explica a rede e não constrói nada.</translation>
</message>
<message>
<source>Set one of SURVEY_DAPS and DISTANCE_FIELD, to say how long each link was.</source>
<translation>Defina SURVEY_DAPS ou DISTANCE_FIELD, um só, para indicar o comprimento de cada enlace.</translation>
</message>
<message>
<source>Set the radio and the antennas' heights as they were during the survey. If you will plan with terrain or buildings, give the same ones here.</source>
<translation>Configure o rádio e as alturas das antenas como estavam no levantamento. Se for planejar com relevo ou edificações, informe os mesmos aqui.</translation>
</message>
<message>
<source>Set the solver to Automatic, or choose another.</source>
<translation>Mude o resolvedor para Automático ou escolha outro.</translation>
</message>
<message>
<source>Sets the radio's figures. The ranges are from a DAP, by the uncalibrated model.</source>
<translation>Define os valores do rádio. Os alcances são a partir de um DAP, pelo modelo não calibrado.</translation>
</message>
<message>
<source>Setting</source>
<translation>Configuração</translation>
</message>
<message>
<source>Settings of this run</source>
<translation>Configurações desta execução</translation>
</message>
<message>
<source>Shadowing (dB)</source>
<translation>Sombreamento (dB)</translation>
</message>
<message>
<source>Shadowing, standard deviation (dB)</source>
<translation>Sombreamento, desvio padrão (dB)</translation>
</message>
<message>
<source>Sheet</source>
<translation>Folha</translation>
</message>
<message>
<source>Sheet {number}</source>
<translation>Folha {number}</translation>
</message>
<message>
<source>Sheet {number} of {count}</source>
<translation>Folha {number} de {count}</translation>
</message>
<message>
<source>Shows how far a radio reaches in urban, suburban and rural surroundings.</source>
<translation>Mostra o alcance de um rádio em ambientes urbano, suburbano e rural.</translation>
</message>
<message>
<source>Shows what a set of DAPs does for the meters, and changes nothing.</source>
<translation>Mostra o que um conjunto de DAPs faz pelos medidores, sem mudar nada.</translation>
</message>
<message>
<source>Shows what more hops save, what redundancy costs, and what each budget buys.</source>
<translation>Mostra quanto mais saltos economizam, quanto custa a redundância e o que cada orçamento compra.</translation>
</message>
<message>
<source>Shows where a new customer could connect to a plan's DAPs.</source>
<translation>Mostra onde um novo cliente poderia se conectar aos DAPs de um plano.</translation>
</message>
<message>
<source>Signal (dBm)</source>
<translation>Sinal (dBm)</translation>
</message>
<message>
<source>Signal against distance</source>
<translation>Sinal em função da distância</translation>
</message>
<message>
<source>Signal by the fit (dBm)</source>
<translation>Sinal segundo o ajuste (dBm)</translation>
</message>
<message>
<source>Signal field (dBm)</source>
<translation>Campo de sinal (dBm)</translation>
</message>
<message>
<source>Signal map</source>
<translation>Mapa de sinal</translation>
</message>
<message>
<source>Signature</source>
<translation>Assinatura</translation>
</message>
<message>
<source>Since the plan was saved</source>
<translation>Desde que o plano foi salvo</translation>
</message>
<message>
<source>Site {number} of {count}: pole {pole}</source>
<translation>Local {number} de {count}: poste {pole}</translation>
</message>
<message>
<source>Sites on this sheet: {count:,}.</source>
<translation>Locais nesta folha: {count:,}.</translation>
</message>
<message>
<source>Snap distance (m)</source>
<translation>Distância de ajuste (m)</translation>
</message>
<message>
<source>So would more DAPs, which “Plan a mesh” adds.</source>
<translation>Mais DAPs também, e “Planejar uma malha” os acrescenta.</translation>
</message>
<message>
<source>Solver</source>
<translation>Resolvedor</translation>
</message>
<message>
<source>Some of the earlier plan's notes replace values that are new in the poles' layer.</source>
<translation>Algumas anotações do plano anterior substituem valores que são novos na camada de postes.</translation>
</message>
<message>
<source>Spread</source>
<translation>Dispersão</translation>
</message>
<message>
<source>Spreading factor</source>
<translation>Fator de espalhamento</translation>
</message>
<message>
<source>Square blocks, as in the thesis</source>
<translation>Quadras quadradas, como na dissertação</translation>
</message>
<message>
<source>Start here</source>
<translation>Comece aqui</translation>
</message>
<message>
<source>Statistic</source>
<translation>Estatística</translation>
</message>
<message>
<source>Status</source>
<translation>Situação</translation>
</message>
<message>
<source>Step (m)</source>
<translation>Passo (m)</translation>
</message>
<message>
<source>Stop and keep the best so far</source>
<translation>Parar e manter o melhor até agora</translation>
</message>
<message>
<source>Stronger than the fit by (dB)</source>
<translation>Mais forte que o ajuste em (dB)</translation>
</message>
<message>
<source>Sub-instances solved</source>
<translation>Subinstâncias resolvidas</translation>
</message>
<message>
<source>Suburban</source>
<translation>Suburbano</translation>
</message>
<message>
<source>Such as tcp://host:8786, to work on a cluster. Leave it empty to work here.</source>
<translation>Como tcp://host:8786, para trabalhar em um cluster. Deixe vazio para trabalhar aqui.</translation>
</message>
<message>
<source>Such as “indoors”, or one of the plan's types. Empty means the usual meter.</source>
<translation>Como “indoors”, ou um dos tipos do plano. Vazio significa o medidor comum.</translation>
</message>
<message>
<source>Such as € or R$. It stands beside every cost in the report and on the map.</source>
<translation>Como € ou R$. Aparece ao lado de cada custo no relatório e no mapa.</translation>
</message>
<message>
<source>Surroundings</source>
<translation>Ambiente</translation>
</message>
<message>
<source>Surveyed DAP</source>
<translation>DAP medido</translation>
</message>
<message>
<source>Surveyed DAPs</source>
<translation>DAPs medidos</translation>
</message>
<message>
<source>Surveyed DAPs' id field</source>
<translation>Campo de id dos DAPs medidos</translation>
</message>
<message>
<source>Takes the place of the radio: from “Build coverage”, a survey or another tool. It needs the columns pole_id and meter_id.</source>
<translation>Substitui o rádio: vem de “Gerar cobertura”, de um levantamento ou de outra ferramenta. Precisa das colunas pole_id e meter_id.</translation>
</message>
<message>
<source>Target coverage (%)</source>
<translation>Meta de cobertura (%)</translation>
</message>
<message>
<source>Target coverages to compare (%)</source>
<translation>Metas de cobertura a comparar (%)</translation>
</message>
<message>
<source>Terrain (DEM)</source>
<translation>Terreno (MDE)</translation>
</message>
<message>
<source>Terrain, buildings and heights</source>
<translation>Terreno, edificações e alturas</translation>
</message>
<message>
<source>That alone would save none of these devices.</source>
<translation>Só isso não economizaria nenhum destes equipamentos.</translation>
</message>
<message>
<source>That device is a part of the running network. The head-end does not tell what would be read without it, so it must stay. To see the model's estimate, plan without a read field.</source>
<translation>Esse dispositivo faz parte da rede em operação. O sistema central não diz o que seria lido sem ele, então ele deve ficar. Para ver a estimativa do modelo, planeje sem o campo de medidor lido.</translation>
</message>
<message>
<source>That failed ({cause}). The log messages have the details.</source>
<translation>Isso falhou ({cause}). As mensagens de log têm os detalhes.</translation>
</message>
<message>
<source>That is the most that can be had.</source>
<translation>Isso é o máximo que se pode obter.</translation>
</message>
<message>
<source>That is well under 90%: parts of the town differ, or the survey is too small.</source>
<translation>Isso fica bem abaixo de 90%: partes da cidade diferem, ou o levantamento é pequeno demais.</translation>
</message>
<message>
<source>That keeps the promise of {rate:g}%.</source>
<translation>Isso cumpre a promessa de {rate:g}%.</translation>
</message>
<message>
<source>That leaves out the {count:,} meters that have no DAP.</source>
<translation>Isso deixa de fora os {count:,} medidores que não têm DAP.</translation>
</message>
<message>
<source>That meets the target of {target:g}%.</source>
<translation>Isso atinge a meta de {target:g}%.</translation>
</message>
<message>
<source>That misses the promise of {rate:g}%.</source>
<translation>Isso não cumpre a promessa de {rate:g}%.</translation>
</message>
<message>
<source>That misses the target of {target:g}%.</source>
<translation>Isso não atinge a meta de {target:g}%.</translation>
</message>
<message>
<source>That pole already has a DAP or a repeater. Choose another.</source>
<translation>Esse poste já tem um DAP ou um repetidor. Escolha outro.</translation>
</message>
<message>
<source>That pole has no DAP or repeater.</source>
<translation>Esse poste não tem DAP nem repetidor.</translation>
</message>
<message>
<source>The COVERAGE table fixes the routes, so meter types change none of them. Give the types to “Build coverage” instead.</source>
<translation>A tabela COVERAGE fixa as rotas, por isso os tipos de medidor não mudam nenhuma delas. Informe os tipos em “Gerar cobertura”.</translation>
</message>
<message>
<source>The COVERAGE table has no rows for {count:,} EXISTING_DAPS, so no meter uses them. Add them to the poles and build the table again.</source>
<translation>A tabela COVERAGE não tem linhas para {count:,} EXISTING_DAPS, por isso nenhum medidor os usa. Acrescente-os aos postes e gere a tabela de novo.</translation>
</message>
<message>
<source>The COVERAGE table takes the place of the radio settings.</source>
<translation>A tabela COVERAGE substitui as configurações de rádio.</translation>
</message>
<message>
<source>The DAPs may stand anywhere: your network as it is, or one that you drew. You get the layers and the report of a plan, with the meters cut off if each DAP fails.</source>
<translation>Os DAPs podem estar em qualquer lugar: sua rede como está, ou uma que você desenhou. Você recebe as camadas e o relatório de um plano, com os medidores isolados se cada DAP falhar.</translation>
</message>
<message>
<source>The DAPs {daps} have no pole within the snap distance. They stay where they were drawn, and need a pole of their own.</source>
<translation>Os DAPs {daps} não têm poste dentro da distância de ajuste. Ficam onde foram desenhados, e precisam de um poste próprio.</translation>
</message>
<message>
<source>The DEM has no height at any meter or pole. Check its extent and its CRS.</source>
<translation>O MDE não tem altitude em nenhum medidor ou poste. Confira sua extensão e seu SRC.</translation>
</message>
<message>
<source>The Dask scheduler at {address} cannot be reached ({cause}). Check the address, such as tcp://host:8786, and that it runs; or clear it to work on this computer.</source>
<translation>O escalonador Dask em {address} não responde ({cause}). Confira o endereço, como tcp://host:8786, e se ele está em execução; ou apague-o para trabalhar neste computador.</translation>
</message>
<message>
<source>The KMZ opens in Google Earth and in most map apps, with no internet.</source>
<translation>O KMZ abre no Google Earth e na maioria dos aplicativos de mapas, sem internet.</translation>
</message>
<message>
<source>The antenna gain of “{name}”</source>
<translation>O ganho de antena de “{name}”</translation>
</message>
<message>
<source>The background “{name}” could not be drawn, so the map book's pages may be blank behind the plan: {cause}. Check that QGIS shows it, or tick another, and export again.</source>
<translation>Não foi possível desenhar o fundo “{name}”, por isso as páginas do caderno de mapas podem estar em branco atrás do plano: {cause}. Confira se o QGIS o mostra, ou marque outro, e exporte de novo.</translation>
</message>
<message>
<source>The best poles in its place. Click one to move it there.</source>
<translation>Os melhores postes para o lugar dele. Clique em um para movê-lo para lá.</translation>
</message>
<message>
<source>The budget or the target asks for a smaller plan, in which {after:,.10g} customers have a DAP, where the given one had {before:,.10g}. Clear it to keep them all.</source>
<translation>O orçamento ou a meta pede um plano menor, no qual {after:,.10g} clientes têm um DAP, enquanto o plano dado tinha {before:,.10g}. Apague-o para manter todos.</translation>
</message>
<message>
<source>The calibration assumed {assumed:g} m for a DAP's antenna, and some here are at {planned:g} m.</source>
<translation>A calibração presumiu {assumed:g} m para a antena de um DAP, e aqui algumas estão a {planned:g} m.</translation>
</message>
<message>
<source>The calibration assumed {assumed:g} m for a meter's antenna, and some here are at {planned:g} m.</source>
<translation>A calibração presumiu {assumed:g} m para a antena de um medidor, e aqui algumas estão a {planned:g} m.</translation>
</message>
<message>
<source>The calibration was given no height for these DAPs: {daps}. Their own links stay as measured.</source>
<translation>A calibração não recebeu a altura destes DAPs: {daps}. Os enlaces deles ficam como foram medidos.</translation>
</message>
<message>
<source>The capacity of “{name}”</source>
<translation>A capacidade de “{name}”</translation>
</message>
<message>
<source>The chance with which the plan must reach the promised rate, given what is not known of the radio. Unset, it must reach it only on average.</source>
<translation>A chance com que o plano deve atingir a taxa prometida, dado o que não se sabe do rádio. Sem valor, deve atingi-la só em média.</translation>
</message>
<message>
<source>The chance with which the plan must reach the promised rate.</source>
<translation>A chance com que o plano precisa atingir a taxa prometida.</translation>
</message>
<message>
<source>The cheapest plan that gives this share of all customers a safe route.</source>
<translation>O plano mais barato que dá uma rota segura a esta parcela de todos os clientes.</translation>
</message>
<message>
<source>The cheapest plan that reads this share of all customers. It counts on weak links too, so calibrate the radio first.</source>
<translation>O plano mais barato que lê esta parcela de todos os clientes. Ele conta também com enlaces fracos, portanto calibre o rádio antes.</translation>
</message>
<message>
<source>The chosen poles</source>
<translation>Os postes escolhidos</translation>
</message>
<message>
<source>The chosen poles, and their load.</source>
<translation>Os postes escolhidos e sua carga.</translation>
</message>
<message>
<source>The cluster was lost: {cause}.</source>
<translation>O cluster foi perdido: {cause}.</translation>
</message>
<message>
<source>The computer ran out of memory. Set the memory limit to what is free, and shorten the range, allow fewer hops or plan a smaller area.</source>
<translation>O computador ficou sem memória. Ajuste o limite de memória ao que está livre e reduza o alcance, permita menos saltos ou planeje uma área menor.</translation>
</message>
<message>
<source>The cost of a DAP on that pole. Without it, each costs 1: the fewest DAPs win.</source>
<translation>O custo de um DAP nesse poste. Sem ele, cada um custa 1: vence o menor número de DAPs.</translation>
</message>
<message>
<source>The cost of “{name}”</source>
<translation>O custo de “{name}”</translation>
</message>
<message>
<source>The coverage table has up to {hops} hops, and all are used.</source>
<translation>A tabela de cobertura tem até {hops} saltos, e todos são usados.</translation>
</message>
<message>
<source>The coverage table has {count:,} direct links with an sdr under MIN_SDR ({least:g}). They are used all the same: delete those rows if they should not be.</source>
<translation>A tabela de cobertura tem {count:,} enlaces diretos com sdr abaixo de MIN_SDR ({least:g}). Eles são usados mesmo assim: exclua essas linhas se não devem ser.</translation>
</message>
<message>
<source>The coverage table has {count:,} routes through a meter that is missing, is in another group, or has no route to that pole. They are left out. Build the table again for these meters to find other routes.</source>
<translation>A tabela de cobertura tem {count:,} rotas que passam por um medidor ausente, de outro grupo ou sem rota até aquele poste. Elas ficam de fora. Refaça a tabela para estes medidores para achar outras rotas.</translation>
</message>
<message>
<source>The coverage table has {count:,} rows with an sdr of 0. They are left out.</source>
<translation>A tabela de cobertura tem {count:,} linhas com sdr igual a 0. Elas ficam de fora.</translation>
</message>
<message>
<source>The coverage table lists no pole for them.</source>
<translation>A tabela de cobertura não lista nenhum poste para eles.</translation>
</message>
<message>
<source>The crew's list is a spreadsheet. End its name in .xlsx or .csv.</source>
<translation>A lista da equipe é uma planilha. Termine o nome dela em .xlsx ou .csv.</translation>
</message>
<message>
<source>The curves are for any one link. An export lists only the stronger links, so its dots lie above them. A meter that was never heard is shown at its nearest DAP.</source>
<translation>As curvas valem para um enlace qualquer. Uma exportação lista só os enlaces mais fortes, então seus pontos ficam acima delas. Um medidor nunca ouvido aparece no seu DAP mais próximo.</translation>
</message>
<message>
<source>The database “{database}” refused: {cause}. Check the connection and your rights.</source>
<translation>O banco de dados “{database}” recusou: {cause}. Verifique a conexão e suas permissões.</translation>
</message>
<message>
<source>The device on {pole} was moved, deleted or planned again, so these values of its own are not kept: {cells}.</source>
<translation>O equipamento em {pole} foi movido, excluído ou planejado de novo, por isso estes valores próprios dele não são mantidos: {cells}.</translation>
</message>
<message>
<source>The dialog has no hints in this release of QGIS ({cause}).</source>
<translation>A janela não tem dicas nesta versão do QGIS ({cause}).</translation>
</message>
<message>
<source>The distance between rows.</source>
<translation>A distância entre as linhas.</translation>
</message>
<message>
<source>The duty cycle lets a device send for {share:g}% of the time.</source>
<translation>O ciclo de trabalho permite a um dispositivo transmitir por {share:g}% do tempo.</translation>
</message>
<message>
<source>The earlier plan forbids or pins poles that are not among these poles, so those decisions do not carry over: {poles}.</source>
<translation>O plano anterior proíbe ou fixa postes que não estão entre estes postes, por isso essas decisões não são mantidas: {poles}.</translation>
</message>
<message>
<source>The earlier plan forbids or pins poles whose ids now name poles somewhere else, so those decisions do not carry over: {poles}.</source>
<translation>O plano anterior proíbe ou fixa postes cujos ids agora indicam postes em outro lugar, por isso essas decisões não são mantidas: {poles}.</translation>
</message>
<message>
<source>The earlier plan has notes on poles that are not here, which do not carry over.</source>
<translation>O plano anterior tem anotações em postes que não estão aqui, e elas não são mantidas.</translation>
</message>
<message>
<source>The earlier plan is too old to say whether you forbade these poles, or its areas or its filter did: {poles}. They stay forbidden. To free them, plan without the earlier plan.</source>
<translation>O plano anterior é antigo demais para dizer se foi você quem proibiu estes postes, ou as áreas ou o filtro dele: {poles}. Eles continuam proibidos. Para liberá-los, planeje sem o plano anterior.</translation>
</message>
<message>
<source>The earlier plan is too old to say which values you typed. Where the poles' layer has another value, that one is kept.</source>
<translation>O plano anterior é antigo demais para dizer quais valores você digitou. Onde a camada de postes tem outro valor, este é mantido.</translation>
</message>
<message>
<source>The exact method needs about {needed:,.0f} MB, and the memory limit is {limit:,.0f} MB. Use the default method, or raise the memory limit.</source>
<translation>O método exato precisa de cerca de {needed:,.0f} MB, e o limite de memória é {limit:,.0f} MB. Use o método padrão ou aumente o limite de memória.</translation>
</message>
<message>
<source>The exact method needs an integer solver, and none is installed. Use the default method, or install one. {cure}</source>
<translation>O método exato requer um resolvedor de inteiros, e nenhum está instalado. Use o método padrão, ou instale um. {cure}</translation>
</message>
<message>
<source>The figures of all other sites are too cautious.</source>
<translation>Os resultados de todos os outros locais são cautelosos demais.</translation>
</message>
<message>
<source>The figures of all other sites are too hopeful.</source>
<translation>Os resultados de todos os outros locais são otimistas demais.</translation>
</message>
<message>
<source>The first is the best. The others are the thesis's, for comparison.</source>
<translation>O primeiro é o melhor. Os outros são os da dissertação, para comparação.</translation>
</message>
<message>
<source>The fitted exponent is {exponent:.2f}, under the 2 of free space. The survey probably lacks its lost packets or has wrong positions: do not trust its range.</source>
<translation>O expoente ajustado é {exponent:.2f}, abaixo do 2 do espaço livre. Provavelmente faltam os pacotes perdidos ou há posições erradas: não confie neste alcance.</translation>
</message>
<message>
<source>The goal is met.</source>
<translation>O objetivo foi atingido.</translation>
</message>
<message>
<source>The goal is not met in full ({causes}).</source>
<translation>O objetivo não foi atingido por inteiro ({causes}).</translation>
</message>
<message>
<source>The head-end does not tell what would be read without an existing device.</source>
<translation>O sistema central não diz o que seria lido sem um dispositivo existente.</translation>
</message>
<message>
<source>The header seems to be missing: add a first row that names the columns.</source>
<translation>Parece faltar o cabeçalho: acrescente uma primeira linha com os nomes das colunas.</translation>
</message>
<message>
<source>The height of “{name}”</source>
<translation>A altura de “{name}”</translation>
</message>
<message>
<source>The helper process was closed.</source>
<translation>O processo auxiliar foi encerrado.</translation>
</message>
<message>
<source>The id of each reading's DAP. A lost packet with none gets the nearest.</source>
<translation>O id do DAP de cada leitura. Um pacote perdido sem id recebe o mais próximo.</translation>
</message>
<message>
<source>The id of each reading's meter, whose position the reading then takes.</source>
<translation>O id do medidor de cada leitura, que passa a ter a posição dele.</translation>
</message>
<message>
<source>The ids by which the export names the DAPs.</source>
<translation>Os ids pelos quais a exportação nomeia os DAPs.</translation>
</message>
<message>
<source>The ids by which the readings name the meters.</source>
<translation>Os ids com que as leituras indicam os medidores.</translation>
</message>
<message>
<source>The irregular town has streets, four feeders, blocks of flats (the field homes) and a price for each pole. The square one is the thesis's.</source>
<translation>A cidade irregular tem ruas, quatro alimentadores, prédios de apartamentos (o campo homes) e um preço para cada poste. A quadrada é a da dissertação.</translation>
</message>
<message>
<source>The kind of device that you add.</source>
<translation>O tipo de equipamento que você adiciona.</translation>
</message>
<message>
<source>The known range takes the place of the radio's figures and heights.</source>
<translation>O alcance conhecido substitui os valores e as alturas do rádio.</translation>
</message>
<message>
<source>The line and its shadowing are those of the usual meter, whose loss is {loss:g} dB. A type's loss takes the place of that, and its spread adds to the shadowing. After ± comes the standard error.</source>
<translation>A reta e seu sombreamento são os do medidor comum, cuja perda é de {loss:g} dB. A perda de um tipo substitui essa, e sua dispersão se soma ao sombreamento. Depois de ± vem o erro padrão.</translation>
</message>
<message>
<source>The link from its nearest DAP:</source>
<translation>O enlace a partir do DAP mais próximo:</translation>
</message>
<message>
<source>The link from its nearest pole:</source>
<translation>O enlace a partir do poste mais próximo:</translation>
</message>
<message>
<source>The links are those of a coverage table, and are only as sure as that is.</source>
<translation>Os enlaces são os de uma tabela de cobertura, e são apenas tão certos quanto ela.</translation>
</message>
<message>
<source>The links are those of a coverage table.</source>
<translation>Os enlaces são os de uma tabela de cobertura.</translation>
</message>
<message>
<source>The links between poles are not calibrated, and every repeater depends on them. The model gives them {range_m:,.0f} m. Survey some with “Calibrate radio” as “Pole to pole”, or type REPEATER_RANGE.</source>
<translation>Os enlaces entre postes não estão calibrados, e todo repetidor depende deles. O modelo dá a eles {range_m:,.0f} m. Meça alguns com “Calibrar rádio” como “De poste a poste”, ou digite REPEATER_RANGE.</translation>
</message>
<message>
<source>The list is in the order that connects most customers first. It has each pole's position and own attributes, and its DAP's type, height and load. A repeater comes after the devices that it needs.</source>
<translation>A lista está na ordem que conecta primeiro mais clientes. Traz a posição e os atributos de cada poste, e o tipo, a altura e a carga do seu DAP. Um repetidor vem depois dos equipamentos de que precisa.</translation>
</message>
<message>
<source>The list of visits is a spreadsheet. End its name in .xlsx or .csv.</source>
<translation>A lista de visitas é uma planilha. Termine o nome em .xlsx ou .csv.</translation>
</message>
<message>
<source>The loss of “{name}”</source>
<translation>A perda de “{name}”</translation>
</message>
<message>
<source>The map book is a PDF file. End its name in .pdf.</source>
<translation>O caderno de mapas é um arquivo PDF. Termine o nome dele em .pdf.</translation>
</message>
<message>
<source>The map book is a PDF with an overview and a page for each site. Its maps are drawn over the layers that are visible in the project, so show a street map first.</source>
<translation>O caderno de mapas é um PDF com uma visão geral e uma página para cada local. Os mapas são desenhados sobre as camadas visíveis no projeto, portanto exiba antes um mapa de ruas.</translation>
</message>
<message>
<source>The map book leaves out these fields of costs: {fields}.</source>
<translation>O caderno de mapas deixa de fora estes campos de custos: {fields}.</translation>
</message>
<message>
<source>The mark could be for decimals or for thousands. Store the field as numbers.</source>
<translation>O separador pode ser decimal ou de milhar. Armazene o campo como número.</translation>
</message>
<message>
<source>The meter type “{name}” is listed twice.</source>
<translation>O tipo de medidor “{name}” aparece duas vezes.</translation>
</message>
<message>
<source>The meter types {names} were heard at fewer than {least} places, so this survey gives no figure for them. Survey more of them near a DAP, or give their loss in METER_TYPES.</source>
<translation>Os tipos de medidor {names} foram ouvidos em menos de {least} locais, e por isso esta medição não dá valores para eles. Meça mais deles perto de um DAP, ou informe sua perda em METER_TYPES.</translation>
</message>
<message>
<source>The meter types {names} were heard better than a loss of 0 dB explains, and get 0 dB. Raise EXTRA_LOSS, which is the loss of the usual meter.</source>
<translation>Os tipos de medidor {names} foram ouvidos melhor do que uma perda de 0 dB explica, e ficam com 0 dB. Aumente EXTRA_LOSS, que é a perda do medidor comum.</translation>
</message>
<message>
<source>The meters that have a DAP now and had none, and the other way round.</source>
<translation>Os medidores que agora têm um DAP e não tinham nenhum, e vice-versa.</translation>
</message>
<message>
<source>The most customers that have one DAP as their primary. Backups need reach only.</source>
<translation>O máximo de clientes que têm um DAP como principal. Os de reserva só precisam de alcance.</translation>
</message>
<message>
<source>The most customers with a safe route for at most this cost. With no costs, a number of DAPs. For a running network, the most meters read.</source>
<translation>O máximo de clientes com rota segura por no máximo este custo. Sem custos, é um número de DAPs. Em uma rede em operação, o máximo de medidores lidos.</translation>
</message>
<message>
<source>The name of a field of the meters, or else of the readings. Each type that it names gets its own loss. Empty means the usual meter.</source>
<translation>O nome de um campo dos medidores, ou então das leituras. Cada tipo que ele indica recebe sua própria perda. Vazio significa o medidor comum.</translation>
</message>
<message>
<source>The new and existing repeaters, their routes and their load.</source>
<translation>Os repetidores novos e existentes, as suas rotas e a sua carga.</translation>
</message>
<message>
<source>The new plan has no plan file. To edit it here, run the tool again with one.</source>
<translation>O novo plano não tem arquivo do plano. Para editá-lo aqui, execute a ferramenta de novo com essa saída.</translation>
</message>
<message>
<source>The new repeaters {repeaters} count as free, since the plan has no repeater cost. Type theirs into the field “cost”.</source>
<translation>Os repetidores novos {repeaters} contam como gratuitos, pois o plano não tem custo de repetidor. Digite o custo deles no campo “cost”.</translation>
</message>
<message>
<source>The number of blocks</source>
<translation>O número de quadras</translation>
</message>
<message>
<source>The obstacles cannot be unpacked.</source>
<translation>Os obstáculos não podem ser descompactados.</translation>
</message>
<message>
<source>The obstacles hold neither terrain nor buildings.</source>
<translation>Os obstáculos não contêm terreno nem edificações.</translation>
</message>
<message>
<source>The obstacles lack “{name}”.</source>
<translation>Falta “{name}” nos obstáculos.</translation>
</message>
<message>
<source>The obstacles' “{name}” has an impossible shape or value.</source>
<translation>Nos obstáculos, “{name}” tem uma forma ou um valor impossível.</translation>
</message>
<message>
<source>The obstacles' “{name}” has {count:,} values, and can have at most {most:,}.</source>
<translation>Nos obstáculos, “{name}” tem {count:,} valores, e pode ter no máximo {most:,}.</translation>
</message>
<message>
<source>The only one that moves is read. To read another, name its columns lon and lat.</source>
<translation>É lida a única que se move. Para ler outra, dê às suas colunas os nomes lon e lat.</translation>
</message>
<message>
<source>The other end of the links. Without them, choose a distance field.</source>
<translation>A outra ponta dos enlaces. Sem eles, escolha um campo de distância.</translation>
</message>
<message>
<source>The other end of the sample readings.</source>
<translation>A outra ponta das leituras de exemplo.</translation>
</message>
<message>
<source>The others also give the backups that were asked for.</source>
<translation>Os demais também dão as reservas que foram pedidas.</translation>
</message>
<message>
<source>The output “{name}” cannot be stored in the format {format}. {cause}</source>
<translation>A saída “{name}” não pode ser gravada no formato {format}. {cause}</translation>
</message>
<message>
<source>The output “{name}” cannot be written to {path}: {cause}. Choose a folder that exists and that you may write to, and close the file wherever it is open.</source>
<translation>A saída “{name}” não pode ser gravada em {path}: {cause}. Escolha uma pasta que exista e em que você possa gravar, e feche o arquivo onde ele estiver aberto.</translation>
</message>
<message>
<source>The output “{name}” cannot replace {table}: {cause}. Choose another name.</source>
<translation>A saída “{name}” não pode substituir {table}: {cause}. Escolha outro nome.</translation>
</message>
<message>
<source>The output “{name}” has an address in GDAL's form. Choose “Save to Database Table…” beside it.</source>
<translation>A saída “{name}” tem um endereço no formato do GDAL. Escolha “Salvar na tabela do banco de dados…” ao lado dela.</translation>
</message>
<message>
<source>The output “{name}” names a layer inside {path}, which holds only one. Leave out “|layername=”, or save it in a GeoPackage.</source>
<translation>A saída “{name}” indica uma camada dentro de {path}, que só comporta uma. Retire “|layername=” ou salve-a em um GeoPackage.</translation>
</message>
<message>
<source>The output “{name}” would overwrite “{other}”, in {path}. Choose another file, or another table.</source>
<translation>A saída “{name}” sobrescreveria “{other}”, em {path}. Escolha outro arquivo ou outra tabela.</translation>
</message>
<message>
<source>The output “{name}” would replace all of {path}, which also holds {others}. Choose a new file, or a table in a GeoPackage.</source>
<translation>A saída “{name}” substituiria todo o {path}, que também contém {others}. Escolha um arquivo novo, ou uma tabela em um GeoPackage.</translation>
</message>
<message>
<source>The panel's unsaved edits to {name} are included.</source>
<translation>As edições de {name} não salvas no painel estão incluídas.</translation>
</message>
<message>
<source>The path-loss model is meant for up to {limit:,.0f} m, but links reach {used:,.0f} m.</source>
<translation>O modelo de perda de percurso vale até {limit:,.0f} m, mas os enlaces chegam a {used:,.0f} m.</translation>
</message>
<message>
<source>The path-loss model is meant for {low:g} to {high:g} MHz, not {used:g} MHz.</source>
<translation>O modelo de perda de percurso vale de {low:g} a {high:g} MHz, não para {used:g} MHz.</translation>
</message>
<message>
<source>The pinned DAPs on {poles} had none of these DAP types, so they get the cheapest, “{name}”.</source>
<translation>Os DAPs fixados em {poles} não tinham nenhum destes tipos de DAP, por isso recebem o mais barato, “{name}”.</translation>
</message>
<message>
<source>The pinned devices on {poles} stand where new ones may not. They stay, since they are pinned. To drop them, unpin them in the earlier plan.</source>
<translation>Os dispositivos fixados em {poles} estão onde novos não são permitidos. Eles ficam, porque estão fixados. Para retirá-los, desafixe-os no plano anterior.</translation>
</message>
<message>
<source>The places where a DAP could go. Their CRS need not be that of the meters.</source>
<translation>Os locais onde um DAP pode ficar. O SRC não precisa ser o dos medidores.</translation>
</message>
<message>
<source>The plan builds nothing.</source>
<translation>O plano não instala nada.</translation>
</message>
<message>
<source>The plan costs more than the budget of {budget}.</source>
<translation>O plano custa mais que o orçamento de {budget}.</translation>
</message>
<message>
<source>The plan does not say which field holds its costs, so the map book prints no field. Name those to print in CREW_FIELDS.</source>
<translation>O plano não diz qual campo guarda os custos, por isso o caderno de mapas não imprime nenhum campo. Indique em CREW_FIELDS os que devem sair.</translation>
</message>
<message>
<source>The plan failed its final check. Please try another method.</source>
<translation>O plano não passou na verificação final. Tente outro método.</translation>
</message>
<message>
<source>The plan file {path} has format version {version}, and this DAP Planner reads up to version {known}. Update the plugin.</source>
<translation>O arquivo de plano {path} tem a versão de formato {version}, e este DAP Planner lê até a versão {known}. Atualize o complemento.</translation>
</message>
<message>
<source>The plan file {path} is damaged: {cause}.</source>
<translation>O arquivo de plano {path} está danificado: {cause}.</translation>
</message>
<message>
<source>The plan file {path} is missing.</source>
<translation>O arquivo de plano {path} não existe.</translation>
</message>
<message>
<source>The plan has no meters and no DAPs, so there is nothing to map.</source>
<translation>O plano não tem medidores nem DAPs, por isso não há o que mapear.</translation>
</message>
<message>
<source>The plan in figures</source>
<translation>O plano em números</translation>
</message>
<message>
<source>The plan is on a local grid with no place on the Earth, so it can have no KMZ.</source>
<translation>O plano está em uma grade local, sem lugar na Terra, por isso não pode ter KMZ.</translation>
</message>
<message>
<source>The plan is over the budget of {budget}.</source>
<translation>O plano ultrapassa o orçamento de {budget}.</translation>
</message>
<message>
<source>The plan keeps to the budget of {budget}.</source>
<translation>O plano respeita o orçamento de {budget}.</translation>
</message>
<message>
<source>The plan leaves out {count:,} meters, some of which another plan might serve. Raise TIME_LIMIT or the capacity, or allow DAPs on more poles.</source>
<translation>O plano deixa de fora {count:,} medidores, alguns dos quais outro plano talvez atendesse. Aumente TIME_LIMIT ou a capacidade, ou permita DAPs em mais postes.</translation>
</message>
<message>
<source>The plan may be one that you drew or edited by hand. No meter drops below its redundancy, and one that is already short loses nothing more.</source>
<translation>O plano pode ter sido desenhado ou editado à mão. Nenhum medidor fica abaixo da sua redundância, e quem já está abaixo não perde mais nada.</translation>
</message>
<message>
<source>The plan that you are editing was hidden, and is now shown. Click again.</source>
<translation>O plano que você está editando estava oculto e agora está visível. Clique de novo.</translation>
</message>
<message>
<source>The plan uses {count:,} links well beyond the surveyed distances: up to {longest:,.0f} m, where the survey ended at {surveyed:,.0f} m. Survey further out before you rely on them.</source>
<translation>O plano usa {count:,} enlaces bem além das distâncias medidas: até {longest:,.0f} m, enquanto o levantamento terminou em {surveyed:,.0f} m. Meça mais longe antes de contar com eles.</translation>
</message>
<message>
<source>The plan was evaluated as it is, not optimised.</source>
<translation>O plano foi avaliado como está, sem otimização.</translation>
</message>
<message>
<source>The plan's links count on SF{slowest}, and SPREADING_FACTOR {fixed:g} does not reach as far, so its read rate is too high. Set SENSITIVITY to {needed:g} dBm.</source>
<translation>Os enlaces do plano contam com SF{slowest}, e SPREADING_FACTOR {fixed:g} não chega tão longe, por isso sua taxa de leitura é alta demais. Defina SENSITIVITY como {needed:g} dBm.</translation>
</message>
<message>
<source>The pole's record</source>
<translation>Cadastro do poste</translation>
</message>
<message>
<source>The poles that no longer need their DAP.</source>
<translation>Os postes que não precisam mais do seu DAP.</translation>
</message>
<message>
<source>The poles {poles} are not where new DAPs are allowed.</source>
<translation>Os postes {poles} não estão onde novos DAPs são permitidos.</translation>
</message>
<message>
<source>The poles {poles} are not where new repeaters are allowed.</source>
<translation>Os postes {poles} não estão onde novos repetidores são permitidos.</translation>
</message>
<message>
<source>The poles {poles} have both a DAP and a new repeater, and both are paid for. Delete one, unless you mean that.</source>
<translation>Os postes {poles} têm um DAP e um repetidor novo, e os dois são pagos. Exclua um, a menos que seja essa a intenção.</translation>
</message>
<message>
<source>The poles {poles} have several repeaters, which count as one.</source>
<translation>Os postes {poles} têm vários repetidores, que contam como um.</translation>
</message>
<message>
<source>The possible improvement is the most that a better plan could save, or with a budget gain. It does not say how many are read. 0 is a proof that none can.</source>
<translation>A melhoria possível é o máximo que um plano melhor poderia economizar ou, com orçamento, ganhar. Ela não diz quantos são lidos. 0 é uma prova de que nenhum pode.</translation>
</message>
<message>
<source>The power of “{name}”</source>
<translation>A potência de “{name}”</translation>
</message>
<message>
<source>The promise</source>
<translation>A promessa</translation>
</message>
<message>
<source>The promise would then hold with the first {needed:,} of the {count:,} new devices, which would save a cost of {cost}.</source>
<translation>A promessa valeria então com os primeiros {needed:,} dos {count:,} equipamentos novos, o que economizaria um custo de {cost}.</translation>
</message>
<message>
<source>The radio</source>
<translation>O rádio</translation>
</message>
<message>
<source>The radio is not calibrated. Such models have been wrong by tens of decibels in the field: make a survey, and run “Calibrate radio”.</source>
<translation>O rádio não está calibrado. Modelos assim já erraram por dezenas de decibéis em campo: faça um levantamento e execute “Calibrar rádio”.</translation>
</message>
<message>
<source>The radio profile is for {technology}, and takes the place of TECHNOLOGY and SCENARIO.</source>
<translation>O perfil de rádio é de {technology} e substitui TECHNOLOGY e SCENARIO.</translation>
</message>
<message>
<source>The radio profile {path} cannot be read: {cause}.</source>
<translation>Não foi possível ler o perfil de rádio {path}: {cause}.</translation>
</message>
<message>
<source>The radio profile {path} has format version {version}, and this DAP Planner reads up to version {known}. Update the plugin.</source>
<translation>O perfil de rádio {path} tem a versão de formato {version}, e este DAP Planner lê até a versão {known}. Atualize o complemento.</translation>
</message>
<message>
<source>The radio profile {path} is damaged. {cause} Correct it, or make it again with “Calibrate radio” or “Link range table”.</source>
<translation>O perfil de rádio {path} está danificado. {cause} Corrija-o ou gere-o de novo com “Calibrar rádio” ou “Tabela de alcance do enlace”.</translation>
</message>
<message>
<source>The radio was calibrated from {count:,} field readings.</source>
<translation>O rádio foi calibrado com {count:,} leituras de campo.</translation>
</message>
<message>
<source>The radio was calibrated with {name}, so without it the plan is too hopeful. Give the same {name} here.</source>
<translation>O rádio foi calibrado com {name}; sem isso, o plano fica otimista demais. Informe o mesmo {name} aqui.</translation>
</message>
<message>
<source>The radio was calibrated without {name}, so the obstacles that the survey felt count twice. Calibrate again with the same {name}, or clear it here.</source>
<translation>O rádio foi calibrado sem {name}, então os obstáculos que o levantamento já sentiu contam duas vezes. Calibre de novo com o mesmo {name} ou apague-o aqui.</translation>
</message>
<message>
<source>The range is {range_m:,.1f} m, and the median distance to the nearest pole is {median:,.1f} m. Check the technology and the surroundings, type a known range, or allow more hops.</source>
<translation>O alcance é de {range_m:,.1f} m, e a distância mediana ao poste mais próximo é de {median:,.1f} m. Confira a tecnologia e o ambiente, digite um alcance conhecido ou permita mais saltos.</translation>
</message>
<message>
<source>The range of {range_m:,.0f} m was given, and not measured.</source>
<translation>O alcance de {range_m:,.0f} m foi informado, e não medido.</translation>
</message>
<message>
<source>The range of “{name}”</source>
<translation>O alcance de “{name}”</translation>
</message>
<message>
<source>The read rate is skipped, since it is slow for so many meters. Ask for the report or the meter status to get it.</source>
<translation>A taxa de leitura não foi calculada, pois é lenta para tantos medidores. Peça o relatório ou a situação dos medidores para obtê-la.</translation>
</message>
<message>
<source>The read rate of {wanted:g}% is finer than the survey could show: {places:,} places cannot show more than about {share:.1%}, because rarer dead spots go unseen. Survey more places, or promise less.</source>
<translation>A taxa de leitura de {wanted:g}% é mais fina do que o levantamento poderia mostrar: {places:,} locais não mostram mais do que cerca de {share:.1%}, pois pontos cegos mais raros passam despercebidos. Meça mais locais, ou prometa menos.</translation>
</message>
<message>
<source>The read rate of {wanted:g}% {verdict}: the plan can expect {share:.2%}.</source>
<translation>A taxa de leitura de {wanted:g}% {verdict}: o plano pode esperar {share:.2%}.</translation>
</message>
<message>
<source>The read rate of {wanted:g}% {verdict}: the plan reaches {share:.2%} with {confidence:g}% confidence.</source>
<translation>A taxa de leitura de {wanted:g}% {verdict}: o plano atinge {share:.2%} com {confidence:g}% de confiança.</translation>
</message>
<message>
<source>The readings are from one DAP, or do not say from which, so nothing shows how much poles differ. Plans may be too hopeful for other poles: survey three or more.</source>
<translation>As leituras são de um só DAP, ou não dizem de qual, então nada mostra quanto os postes diferem. Os planos podem ser otimistas demais para outros postes: meça três ou mais.</translation>
</message>
<message>
<source>The readings do not fit on the air. Raise READING_INTERVAL to {shortest:,.10g} min, or lower PAYLOAD.</source>
<translation>As leituras não cabem no ar. Aumente READING_INTERVAL para {shortest:,.10g} min ou diminua PAYLOAD.</translation>
</message>
<message>
<source>The readings fit if they take at most {limit} of the time of every DAP, repeater and relay meter. The highest load is {load}.</source>
<translation>As leituras cabem se ocuparem no máximo {limit} do tempo de cada DAP, repetidor e medidor retransmissor. A maior carga é de {load}.</translation>
</message>
<message>
<source>The readings fit on the air: a telegram of wM-Bus 868 lasts about 10 ms and is repeated so often that collisions hardly ever cost a reading.</source>
<translation>As leituras cabem no ar: um telegrama de wM-Bus 868 dura cerca de 10 ms e é repetido tantas vezes que as colisões quase nunca custam uma leitura.</translation>
</message>
<message>
<source>The readings look like a head-end's export, so the fit was tested as one.</source>
<translation>As leituras parecem uma exportação do sistema central, então o ajuste foi testado como tal.</translation>
</message>
<message>
<source>The readings of a single customer take more than MAX_LOAD. Raise it or READING_INTERVAL, which is in minutes, or lower PAYLOAD.</source>
<translation>As leituras de um único cliente ocupam mais que MAX_LOAD. Aumente-o ou aumente READING_INTERVAL, que é em minutos, ou diminua PAYLOAD.</translation>
</message>
<message>
<source>The readings of every meter type are shown as the usual meter's.</source>
<translation>As leituras de todos os tipos de medidor são mostradas como as do medidor comum.</translation>
</message>
<message>
<source>The repeaters {repeaters} have no pole within the snap distance. They stay where they were drawn, and need a pole of their own.</source>
<translation>Os repetidores {repeaters} não têm poste dentro da distância de ajuste. Ficam onde foram desenhados, e precisam de um poste próprio.</translation>
</message>
<message>
<source>The result says how much any other plan could still save, which is often nothing. Give the plan file a name to keep it: you can edit it, and export it for the crew.</source>
<translation>O resultado diz quanto qualquer outro plano ainda poderia economizar, o que muitas vezes é nada. Dê um nome ao arquivo do plano para guardá-lo: você pode editá-lo e exportá-lo para a equipe.</translation>
</message>
<message>
<source>The rule that finds dead spots has been tried only on made-up towns.</source>
<translation>A regra que encontra zonas de sombra só foi testada em cidades fictícias.</translation>
</message>
<message>
<source>The same seed repeats a run.</source>
<translation>A mesma semente repete uma execução.</translation>
</message>
<message>
<source>The scheduler has no workers.</source>
<translation>O escalonador não tem workers.</translation>
</message>
<message>
<source>The search ended by itself after {seconds:.1f} s: the same input and seed give this plan again.</source>
<translation>A busca terminou sozinha após {seconds:.1f} s: a mesma entrada e a mesma semente repetem este plano.</translation>
</message>
<message>
<source>The search found nothing better, so the plan stays as it is.</source>
<translation>A busca não encontrou nada melhor, então o plano fica como está.</translation>
</message>
<message>
<source>The search took {seconds:.1f} s. Another run may give another plan, just as good.</source>
<translation>A busca levou {seconds:.1f} s. Outra execução pode dar outro plano, igualmente bom.</translation>
</message>
<message>
<source>The sensitivity of “{name}”</source>
<translation>A sensibilidade de “{name}”</translation>
</message>
<message>
<source>The settings have no row “{name}”.</source>
<translation>As configurações não têm a linha “{name}”.</translation>
</message>
<message>
<source>The settings' row “{name}”</source>
<translation>A linha “{name}” das configurações</translation>
</message>
<message>
<source>The settings' row “{name}” has an impossible value.</source>
<translation>A linha “{name}” das configurações tem um valor impossível.</translation>
</message>
<message>
<source>The shape of the town.</source>
<translation>A forma da cidade.</translation>
</message>
<message>
<source>The signal map is a GeoTIFF. End its name in .tif.</source>
<translation>O mapa de sinal é um GeoTIFF. Termine o nome dele em .tif.</translation>
</message>
<message>
<source>The size of one reading, without the radio's headers.</source>
<translation>O tamanho de uma leitura, sem os cabeçalhos do rádio.</translation>
</message>
<message>
<source>The solver {solver} failed: {cause}.</source>
<translation>O resolvedor {solver} falhou: {cause}.</translation>
</message>
<message>
<source>The solver {solver} is not installed. Set the solver to Automatic, or install {need}.</source>
<translation>O resolvedor {solver} não está instalado. Mude o resolvedor para Automático ou instale {need}.</translation>
</message>
<message>
<source>The spread of “{name}”</source>
<translation>A dispersão de “{name}”</translation>
</message>
<message>
<source>The step</source>
<translation>O passo</translation>
</message>
<message>
<source>The survey is too small. Add readings from more places.</source>
<translation>O levantamento é pequeno demais. Acrescente leituras de mais lugares.</translation>
</message>
<message>
<source>The table lists the path loss and the delivery rate at each distance, for all three. Compare the ranges with what you see in the field before you plan.</source>
<translation>A tabela lista a perda de percurso e a taxa de entrega a cada distância, nos três ambientes. Compare os alcances com o que você vê em campo antes de planejar.</translation>
</message>
<message>
<source>The table shows how many meters have a safe route at each number of hops. More hops may need more DAPs, because they reach meters that fewer could not.</source>
<translation>A tabela mostra quantos medidores têm rota segura para cada número de saltos. Mais saltos podem exigir mais DAPs, pois alcançam medidores que antes ficavam de fora.</translation>
</message>
<message>
<source>The target of {target:g}% counts meters that have all the DAPs that the poles allow. Only {share:.2%} of the customers have the redundancy asked for.</source>
<translation>A meta de {target:g}% conta os medidores que têm todos os DAPs que os postes permitem. Só {share:.2%} dos clientes têm a redundância pedida.</translation>
</message>
<message>
<source>The target of {target:g}% {verdict}: {share:.2%} of the customers have a safe route.</source>
<translation>A meta de {target:g}% {verdict}: {share:.2%} dos clientes têm rota segura.</translation>
</message>
<message>
<source>The technology's own</source>
<translation>O da própria tecnologia</translation>
</message>
<message>
<source>The terrain is in the way</source>
<translation>O terreno está no caminho</translation>
</message>
<message>
<source>The thesis's curve</source>
<translation>A curva da dissertação</translation>
</message>
<message>
<source>The thesis's memory estimate (MB)</source>
<translation>Estimativa de memória da dissertação (MB)</translation>
</message>
<message>
<source>The thesis's radios take a meter type's loss, but not its spread.</source>
<translation>Os rádios da tese consideram a perda de um tipo de medidor, mas não a sua dispersão.</translation>
</message>
<message>
<source>The thesis's towns have 20.</source>
<translation>As cidades da dissertação têm 20.</translation>
</message>
<message>
<source>The time limit cut the search short after {seconds:.1f} s, so another run may differ.</source>
<translation>O limite de tempo interrompeu a busca após {seconds:.1f} s, então outra execução pode ser diferente.</translation>
</message>
<message>
<source>The unread meters that a DAP is unlikely to help, with their own attributes.</source>
<translation>Os medidores não lidos que um DAP dificilmente ajudará, com os seus próprios atributos.</translation>
</message>
<message>
<source>The weakest link, {link}, and its Fresnel zone:</source>
<translation>O enlace mais fraco, {link}, e sua zona de Fresnel:</translation>
</message>
<message>
<source>The weakest signal that each reading could have heard. Else the sensitivity.</source>
<translation>O sinal mais fraco que cada leitura poderia ter ouvido. Senão, a sensibilidade.</translation>
</message>
<message>
<source>The work</source>
<translation>O serviço</translation>
</message>
<message>
<source>Their names, with commas between them. Empty means all but the cost field, and those that are named like a price or a rent.</source>
<translation>Os nomes, separados por vírgulas. Vazio significa todos, menos o campo de custo e os que têm nome de preço ou de aluguel.</translation>
</message>
<message>
<source>Their x and y seem swapped.</source>
<translation>O x e o y deles parecem trocados.</translation>
</message>
<message>
<source>Then choose the file as the radio profile of any other tool.</source>
<translation>Depois escolha o arquivo como perfil de rádio em qualquer outra ferramenta.</translation>
</message>
<message>
<source>There is no expected read rate: a known range, a coverage table or a radio without shadowing leaves nothing to chance.</source>
<translation>Não há taxa de leitura esperada: um alcance conhecido, uma tabela de cobertura ou um rádio sem sombreamento não deixam nada ao acaso.</translation>
</message>
<message>
<source>There is no map, since there is no position to show.</source>
<translation>Não há mapa, pois não há nenhuma posição para mostrar.</translation>
</message>
<message>
<source>There is no model of airtime for {radio}, so READING_INTERVAL and PAYLOAD are not checked. There is one for LoRaWAN, Wi-SUN and wM-Bus.</source>
<translation>Não há modelo de tempo no ar para {radio}, por isso READING_INTERVAL e PAYLOAD não são verificados. Há um para LoRaWAN, Wi-SUN e wM-Bus.</translation>
</message>
<message>
<source>There is no pole there. Zoom in to see them.</source>
<translation>Não há poste aí. Aproxime o mapa para vê-los.</translation>
</message>
<message>
<source>There is nothing to repair: the plan meets its goal.</source>
<translation>Não há nada a reparar: o plano atinge o objetivo.</translation>
</message>
<message>
<source>These DAPs had a height in the survey, but have none here, so their links are not as measured: {daps}. Give the heights as DAP_HEIGHT_FIELD. An existing DAP has that of its pole, so list it among the poles.</source>
<translation>Estes DAPs tinham altura no levantamento, mas não têm aqui, então seus enlaces não ficam como foram medidos: {daps}. Informe as alturas em DAP_HEIGHT_FIELD. Um DAP existente tem a do seu poste, então inclua-o entre os postes.</translation>
</message>
<message>
<source>These rates are estimates from an uncalibrated model.</source>
<translation>Estas taxas são estimativas de um modelo não calibrado.</translation>
</message>
<message>
<source>They are left out.</source>
<translation>Elas ficam de fora.</translation>
</message>
<message>
<source>They are one metre too generous. Only for comparison with the thesis.</source>
<translation>Elas são otimistas em um metro. Só para comparação com a dissertação.</translation>
</message>
<message>
<source>They look projected: run “Create points layer from table” with “{lon}” as X and “{lat}” as Y, choose their true CRS there, and use its result. If they have decimal commas, do so with “Add Delimited Text Layer”.</source>
<translation>Elas parecem projetadas: execute “Criar camada de pontos a partir de uma tabela” com “{lon}” como X e “{lat}” como Y, escolha ali o SRC verdadeiro e use o resultado. Se elas têm vírgulas decimais, faça isso com “Adicionar camada de texto delimitado”.</translation>
</message>
<message>
<source>They look projected: set the true CRS with “Assign projection”.</source>
<translation>Parecem coordenadas projetadas: defina o SRC correto com “Atribuir projeção”.</translation>
</message>
<message>
<source>They seem swapped: exchange the names of the two columns.</source>
<translation>Elas parecem trocadas: troque os nomes das duas colunas.</translation>
</message>
<message>
<source>They stay and cost nothing, and need not stand on a listed pole.</source>
<translation>Eles permanecem, não custam nada e não precisam estar em um poste da lista.</translation>
</message>
<message>
<source>They were read from {columns}. If other columns hold the true positions, name those lon and lat, or run “Create points layer from table”.</source>
<translation>Eles foram lidos de {columns}. Se outras colunas têm as posições verdadeiras, chame-as de lon e lat, ou execute “Criar camada de pontos a partir de uma tabela”.</translation>
</message>
<message>
<source>This Python has no pip to install {package} with, and another Python's must not be used. Install a QGIS or a Python that includes {package} or pip.</source>
<translation>Este Python não tem pip para instalar {package}, e não se deve usar o de outro Python. Instale um QGIS ou um Python que inclua {package} ou o pip.</translation>
</message>
<message>
<source>This device already stands. There is nothing to build here.</source>
<translation>Este equipamento já existe. Não há nada a instalar aqui.</translation>
</message>
<message>
<source>This is DAP Planner {ours}, but a worker has {theirs}. Install version {ours} of the Python package on every worker.</source>
<translation>Este é o DAP Planner {ours}, mas um worker tem: {theirs}. Instale a versão {ours} do pacote Python em todos os workers.</translation>
</message>
<message>
<source>This is proven optimal: no cheaper plan gives the same safe routes.</source>
<translation>Isto é comprovadamente ótimo: nenhum plano mais barato dá as mesmas rotas seguras.</translation>
</message>
<message>
<source>This is proven optimal: no cheaper plan reaches this read rate.</source>
<translation>Isto é comprovadamente ótimo: nenhum plano mais barato atinge esta taxa de leitura.</translation>
</message>
<message>
<source>This is proven optimal: no plan within the budget gives more customers a safe route.</source>
<translation>Isto é comprovadamente ótimo: nenhum plano dentro do orçamento dá rota segura a mais clientes.</translation>
</message>
<message>
<source>This is the chance that every link of one fixed route works. It is not a delivery rate, since a meter has other routes and other DAPs.</source>
<translation>Esta é a chance de todos os enlaces de uma rota fixa funcionarem. Não é uma taxa de entrega, pois um medidor tem outras rotas e outros DAPs.</translation>
</message>
<message>
<source>This is the cheapest plan found for the read rate.</source>
<translation>Este é o plano mais barato encontrado para a taxa de leitura.</translation>
</message>
<message>
<source>This is the cheapest plan found for the read rate. It is not proven that none is cheaper, only that none costs less than {bound}.</source>
<translation>Este é o plano mais barato encontrado para a taxa de leitura. Não está provado que nenhum seja mais barato, apenas que nenhum custa menos de {bound}.</translation>
</message>
<message>
<source>This is the cheapest plan found.</source>
<translation>Este é o plano mais barato encontrado.</translation>
</message>
<message>
<source>This is the least cost of devices and expected visits that was found.</source>
<translation>Este é o menor custo de dispositivos e visitas esperadas que foi encontrado.</translation>
</message>
<message>
<source>This needs the Python package {package}, which is missing or broken ({cause}). {cure}</source>
<translation>Isto requer o pacote Python {package}, que está ausente ou com defeito ({cause}). {cure}</translation>
</message>
<message>
<source>This plan has no margins in dB: a known range, a coverage table and the thesis's radios have no sensitivity. Plan with one of today's radios, or a radio profile.</source>
<translation>Este plano não tem margens em dB: um alcance conhecido, uma tabela de cobertura e os rádios da dissertação não têm sensibilidade. Planeje com um dos rádios atuais, ou com um perfil de rádio.</translation>
</message>
<message>
<source>This profile should not be used: its held-out success is {success}, and should be near 90%. The likeliest cause: {cause}</source>
<translation>Este perfil não deve ser usado: seu acerto em leituras reservadas é de {success}, e deveria ficar perto de 90%. A causa mais provável: {cause}</translation>
</message>
<message>
<source>This site</source>
<translation>Este local</translation>
</message>
<message>
<source>Those meters have no position.</source>
<translation>Esses medidores ficam sem posição.</translation>
</message>
<message>
<source>Those readings are used without it.</source>
<translation>Essas leituras são usadas sem ele.</translation>
</message>
<message>
<source>Time limit (s)</source>
<translation>Limite de tempo (s)</translation>
</message>
<message>
<source>To avoid that, tick “Count poles at one position as one” (MERGE_POLES).</source>
<translation>Para evitar isso, marque “Contar postes na mesma posição como um só” (MERGE_POLES).</translation>
</message>
<message>
<source>To check that the readings fit on the air, set both READING_INTERVAL and PAYLOAD.</source>
<translation>Para verificar se as leituras cabem no ar, defina READING_INTERVAL e PAYLOAD.</translation>
</message>
<message>
<source>To plan without it, clear “{label}”.</source>
<translation>Para planejar sem ele, apague “{label}”.</translation>
</message>
<message>
<source>To read one of them, name its columns lon and lat.</source>
<translation>Para ler uma delas, dê às suas colunas os nomes lon e lat.</translation>
</message>
<message>
<source>To visit: a DAP is unlikely to help</source>
<translation>A visitar: um DAP dificilmente ajudará</translation>
</message>
<message>
<source>Too far from any pole</source>
<translation>Longe demais de qualquer poste</translation>
</message>
<message>
<source>Too few poles reach it</source>
<translation>Poucos postes o alcançam</translation>
</message>
<message>
<source>Too many hops from any pole</source>
<translation>A saltos demais de qualquer poste</translation>
</message>
<message>
<source>Total</source>
<translation>Total</translation>
</message>
<message>
<source>Total cost</source>
<translation>Custo total</translation>
</message>
<message>
<source>Transmit power (dBm)</source>
<translation>Potência de transmissão (dBm)</translation>
</message>
<message>
<source>Two plans compared</source>
<translation>Dois planos comparados</translation>
</message>
<message>
<source>Type in a data sheet once, and save it as a radio profile for the other tools.</source>
<translation>Digite uma folha de dados uma só vez e salve-a como perfil de rádio para as outras ferramentas.</translation>
</message>
<message>
<source>Type its id, and press Enter.</source>
<translation>Digite o id dele e pressione Enter.</translation>
</message>
<message>
<source>Uncalibrated</source>
<translation>Sem calibração</translation>
</message>
<message>
<source>Uncalibrated model: median</source>
<translation>Modelo sem calibração: mediana</translation>
</message>
<message>
<source>Under {limit}</source>
<translation>Abaixo de {limit}</translation>
</message>
<message>
<source>Undo</source>
<translation>Desfazer</translation>
</message>
<message>
<source>Unknown</source>
<translation>Desconhecido</translation>
</message>
<message>
<source>Unknown settings: {names}.</source>
<translation>Configurações desconhecidas: {names}.</translation>
</message>
<message>
<source>Unread customers won, assured</source>
<translation>Clientes não lidos recuperados, assegurado</translation>
</message>
<message>
<source>Unread customers won, expected</source>
<translation>Clientes não lidos recuperados, esperado</translation>
</message>
<message>
<source>Unread today</source>
<translation>Não lidos hoje</translation>
</message>
<message>
<source>Unread today, probably won</source>
<translation>Não lido hoje, provavelmente recuperado</translation>
</message>
<message>
<source>Unread, though it should be heard</source>
<translation>Não lido, embora devesse ser ouvido</translation>
</message>
<message>
<source>Up to about {count} cells across the town</source>
<translation>Até cerca de {count} células de um lado a outro da cidade</translation>
</message>
<message>
<source>Up to {more} more customers might get a safe route.</source>
<translation>Até {more} clientes a mais poderiam ter rota segura.</translation>
</message>
<message>
<source>Update plan</source>
<translation>Atualizar plano</translation>
</message>
<message>
<source>Uplink channels</source>
<translation>Canais de subida</translation>
</message>
<message>
<source>Urban</source>
<translation>Urbano</translation>
</message>
<message>
<source>Urban and suburban surroundings already allow for buildings, so BUILDINGS counts them twice. Choose rural surroundings with it.</source>
<translation>Os ambientes urbano e suburbano já consideram as edificações, então BUILDINGS as conta duas vezes. Use-o com o ambiente rural.</translation>
</message>
<message>
<source>Usable</source>
<translation>Utilizável</translation>
</message>
<message>
<source>Use it to check the radio settings before planning, or to edit the links. The planning tools take the table in place of the radio; give them the same id fields.</source>
<translation>Use-a para conferir o rádio antes de planejar ou para editar os enlaces. As ferramentas de planejamento aceitam a tabela no lugar do rádio; informe nelas os mesmos campos de id.</translation>
</message>
<message>
<source>Use the thesis's tables as printed</source>
<translation>Usar as tabelas da dissertação como impressas</translation>
</message>
<message>
<source>Usual</source>
<translation>Padrão</translation>
</message>
<message>
<source>Usual meter</source>
<translation>Medidor comum</translation>
</message>
<message>
<source>VISIT_COST is for the unread meters of a running network. Set READ_FIELD too.</source>
<translation>VISIT_COST é para os medidores não lidos de uma rede em operação. Defina também READ_FIELD.</translation>
</message>
<message>
<source>Value</source>
<translation>Valor</translation>
</message>
<message>
<source>Visit cost</source>
<translation>Custo da visita</translation>
</message>
<message>
<source>Visits</source>
<translation>Visitas</translation>
</message>
<message>
<source>Warnings of this run</source>
<translation>Avisos desta execução</translation>
</message>
<message>
<source>Warnings to read before you sign: {count:,}, after the map.</source>
<translation>Avisos a ler antes de assinar: {count:,}, depois do mapa.</translation>
</message>
<message>
<source>What each DAP costs, on top of its type's price. A plan's layer needs none.</source>
<translation>Quanto custa cada DAP, além do preço do seu tipo. A camada de um plano dispensa este campo.</translation>
</message>
<message>
<source>What each setting changes</source>
<translation>O que cada configuração muda</translation>
</message>
<message>
<source>What it costs to mend one meter by hand, in the units of a DAP's cost. A device is then built only where it is cheaper than the visits that it saves.</source>
<translation>Quanto custa resolver um medidor em campo, nas unidades do custo de um DAP. Um dispositivo só é construído onde for mais barato que as visitas que ele poupa.</translation>
</message>
<message>
<source>What its head-end hears with Wi-SUN 868: each read meter's best DAP.</source>
<translation>O que o sistema central dela ouve com Wi-SUN 868: o melhor DAP de cada medidor lido.</translation>
</message>
<message>
<source>What the last DAPs and repeaters buy</source>
<translation>O que os últimos DAPs e repetidores trazem</translation>
</message>
<message>
<source>What the last DAPs buy</source>
<translation>O que os últimos DAPs trazem</translation>
</message>
<message>
<source>What the money buys</source>
<translation>O que o dinheiro compra</translation>
</message>
<message>
<source>What was typed into the earlier plan's field “{field}” does not carry over: {cells}. To keep it, type it into the poles' own layer.</source>
<translation>O que foi digitado no campo “{field}” do plano anterior não é mantido: {cells}. Para mantê-lo, digite-o na própria camada de postes.</translation>
</message>
<message>
<source>Where on the map the town goes.</source>
<translation>Onde a cidade fica no mapa.</translation>
</message>
<message>
<source>Where that pole is</source>
<translation>Onde fica esse poste</translation>
</message>
<message>
<source>Where the signal differs from the fit</source>
<translation>Onde o sinal difere do ajuste</translation>
</message>
<message>
<source>Whether the existing DAPs really read each meter: yes or no, true or false, 1 or 0. Empty for a meter that is not in service yet.</source>
<translation>Se os DAPs existentes realmente leem cada medidor: sim ou não, verdadeiro ou falso, 1 ou 0. Vazio para um medidor que ainda não está em serviço.</translation>
</message>
<message>
<source>Whether these DAPs really read each meter: yes or no. They are then called existing, unless their status field calls only some so.</source>
<translation>Se estes DAPs realmente leem cada medidor: sim ou não. Eles são então chamados de existentes, a menos que o campo status chame assim só alguns.</translation>
</message>
<message>
<source>Whether “{name}” relays must be true or false.</source>
<translation>Se “{name}” retransmite deve ser verdadeiro ou falso.</translation>
</message>
<message>
<source>Which</source>
<translation>Quais</translation>
</message>
<message>
<source>Whole plan</source>
<translation>Plano inteiro</translation>
</message>
<message>
<source>Why it lacks a DAP</source>
<translation>Por que lhe falta um DAP</translation>
</message>
<message>
<source>Why it was not planned</source>
<translation>Por que não foi planejado</translation>
</message>
<message>
<source>Why meters are unread</source>
<translation>Por que há medidores não lidos</translation>
</message>
<message>
<source>With 2, a meter stays connected when a DAP fails, wherever enough poles reach it.</source>
<translation>Com 2, o medidor continua conectado quando um DAP falha, desde que postes suficientes o alcancem.</translation>
</message>
<message>
<source>With METERS, set READING_METER_FIELD, to say which meter each reading is of.</source>
<translation>Com METERS, defina READING_METER_FIELD, para dizer de qual medidor é cada leitura.</translation>
</message>
<message>
<source>With a DAP only in this plan</source>
<translation>Com DAP só neste plano</translation>
</message>
<message>
<source>With a group field: a row of figures for each group.</source>
<translation>Com um campo de grupo: uma linha de números para cada grupo.</translation>
</message>
<message>
<source>With a plan</source>
<translation>Com um plano</translation>
</message>
<message>
<source>With a range of {range_m:,.0f} m there are about {pairs:,.0f} links, which need about {needed:,.0f} MB, and the memory limit is {limit:,.0f} MB. Check that the range is in metres. Otherwise shorten it, allow fewer hops, plan a smaller area, or raise the memory limit.</source>
<translation>Com um alcance de {range_m:,.0f} m há cerca de {pairs:,.0f} enlaces, que precisam de cerca de {needed:,.0f} MB, e o limite de memória é {limit:,.0f} MB. Confira se o alcance está em metros. Se estiver, reduza-o, permita menos saltos, planeje uma área menor ou aumente o limite de memória.</translation>
</message>
<message>
<source>With a reading interval and a payload, it checks that all fits on the air.</source>
<translation>Com um intervalo de leitura e uma carga útil, verifica se tudo cabe no ar.</translation>
</message>
<message>
<source>With a reading interval, it builds enough DAPs for all to fit on the air.</source>
<translation>Com um intervalo de leitura, instala DAPs suficientes para que tudo caiba no ar.</translation>
</message>
<message>
<source>With a repeater cost, it builds repeaters where they are cheaper. They need no backhaul, so only DAPs keep to the allowed area.</source>
<translation>Com um custo de repetidor, instala repetidores onde saem mais baratos. Eles não precisam de backhaul, por isso só os DAPs ficam restritos à área permitida.</translation>
</message>
<message>
<source>With meters, give meter_of_reading.</source>
<translation>Com meters, informe meter_of_reading.</translation>
</message>
<message>
<source>With several daps, give dap_of_reading.</source>
<translation>Com vários daps, informe dap_of_reading.</translation>
</message>
<message>
<source>With the devices outside it as they stand, in this area: {proof}</source>
<translation>Com os dispositivos de fora como estão, nesta área: {proof}</translation>
</message>
<message>
<source>With this, a pole may get a repeater, which needs no backhaul. A DAP with no cost field costs 1, so 0.2 is a fifth of that.</source>
<translation>Com isto, um poste pode receber um repetidor, que não precisa de backhaul. Um DAP sem campo de custo custa 1, logo 0,2 é um quinto disso.</translation>
</message>
<message>
<source>With {built:,} of the {total:,} new devices, which saves {share} of the cost, the expected read rate is {expected} and the assured one {assured}.</source>
<translation>Com {built:,} dos {total:,} equipamentos novos, o que economiza {share} do custo, a taxa de leitura esperada é de {expected}, e a assegurada, de {assured}.</translation>
</message>
<message>
<source>With {built:,} of the {total:,} new devices, which saves {share} of the cost, {customers} fewer customers have a safe route.</source>
<translation>Com {built:,} dos {total:,} equipamentos novos, o que economiza {share} do custo, {customers} clientes a menos têm rota segura.</translation>
</message>
<message>
<source>With {confidence:g}% confidence it is {assured:,.0f}. One such claim can be off by a third.</source>
<translation>Com {confidence:g}% de confiança, são {assured:,.0f}. Uma estimativa dessas pode errar em um terço.</translation>
</message>
<message>
<source>With {settings}: {plan}.</source>
<translation>Com {settings}: {plan}.</translation>
</message>
<message>
<source>Within 5 dB</source>
<translation>A até 5 dB</translation>
</message>
<message>
<source>Within the budget, at most {more} more customers could have a safe route, or {gap:.2%}.</source>
<translation>Dentro do orçamento, no máximo mais {more} clientes poderiam ter rota segura, ou {gap:.2%}.</translation>
</message>
<message>
<source>Without READ_HOPS_FIELD, the hops of the meters that are read are the model's estimate. Give them, to tell a dead radio from the end of the mesh.</source>
<translation>Sem READ_HOPS_FIELD, os saltos dos medidores lidos são uma estimativa do modelo. Forneça-os, para distinguir um rádio inoperante do fim da malha.</translation>
</message>
<message>
<source>Workers' threads: {count:,}.</source>
<translation>Threads dos workers: {count:,}.</translation>
</message>
<message>
<source>Working…</source>
<translation>Calculando…</translation>
</message>
<message>
<source>Works a plan out again after you have added, moved or deleted its DAPs.</source>
<translation>Recalcula um plano depois que você acrescentou, moveu ou excluiu seus DAPs.</translation>
</message>
<message>
<source>Worst chance of this one route</source>
<translation>Pior chance desta única rota</translation>
</message>
<message>
<source>Write degrees, such as -27.6, 27°36.0'S or S27 36 00.</source>
<translation>Escreva graus, como -27,6 ou 27°36,0'S ou S27 36 00.</translation>
</message>
<message>
<source>Write lengths such as 12, 12 m, 40 ft or 39' 6".</source>
<translation>Escreva comprimentos como 12, 12 m, 40 ft ou 39' 6".</translation>
</message>
<message>
<source>Write plain numbers, with no units or symbols.</source>
<translation>Escreva só números, sem unidades nem símbolos.</translation>
</message>
<message>
<source>Write yes or no, true or false, or 1 or 0.</source>
<translation>Escreva sim ou não, verdadeiro ou falso, ou 1 ou 0.</translation>
</message>
<message>
<source>X and Y in {crs}</source>
<translation>X e Y em {crs}</translation>
</message>
<message>
<source>Yes</source>
<translation>Sim</translation>
</message>
<message>
<source>You stopped the search after {seconds:.1f} s, so another run may differ.</source>
<translation>Você parou a busca após {seconds:.1f} s, então outra execução pode ser diferente.</translation>
</message>
<message>
<source>a COVERAGE table</source>
<translation>uma tabela COVERAGE</translation>
</message>
<message>
<source>a number</source>
<translation>um número</translation>
</message>
<message>
<source>a terminal</source>
<translation>um terminal</translation>
</message>
<message>
<source>a whole number</source>
<translation>um número inteiro</translation>
</message>
<message>
<source>and a limit of {hops:g} hops</source>
<translation>e um limite de {hops:g} saltos</translation>
</message>
<message>
<source>and {gain} dB more on every link</source>
<translation>e mais {gain} dB em todo enlace</translation>
</message>
<message>
<source>at least {limit:g}</source>
<translation>pelo menos {limit:g}</translation>
</message>
<message>
<source>at most {count:,.0f} more are possible</source>
<translation>no máximo mais {count:,.0f} são possíveis</translation>
</message>
<message>
<source>at most {limit:g}</source>
<translation>no máximo {limit:g}</translation>
</message>
<message>
<source>calibrated</source>
<translation>calibrado</translation>
</message>
<message>
<source>cells of {size:,.10g} m</source>
<translation>células de {size:,.10g} m</translation>
</message>
<message>
<source>centimetres</source>
<translation>centímetros</translation>
</message>
<message>
<source>coverage table</source>
<translation>tabela de cobertura</translation>
</message>
<message>
<source>dap,smart meter,radio,mesh,gateway,concentrator,collector,coverage</source>
<translation>dap,medidor inteligente,rádio,malha,gateway,concentrador,agregador,cobertura</translation>
</message>
<message>
<source>daps: give indices into poles.</source>
<translation>daps: informe índices de poles.</translation>
</message>
<message>
<source>daps: the plan has new DAPs on none of these poles. Give its own.</source>
<translation>daps: o plano tem DAPs novos fora destes postes. Informe os postes dele.</translation>
</message>
<message>
<source>do not fit</source>
<translation>não cabem</translation>
</message>
<message>
<source>en</source>
<translation>pt-BR</translation>
</message>
<message>
<source>features {ids}</source>
<translation>feições {ids}</translation>
</message>
<message>
<source>feet</source>
<translation>pés</translation>
</message>
<message>
<source>filter: {expression}</source>
<translation>filtro: {expression}</translation>
</message>
<message>
<source>fit</source>
<translation>cabem</translation>
</message>
<message>
<source>groups: give one value for each meter.</source>
<translation>groups: informe um valor para cada medidor.</translation>
</message>
<message>
<source>have a distance of 0, which is taken to be unknown</source>
<translation>têm distância 0, que é tomada como desconhecida</translation>
</message>
<message>
<source>have a floor that no receiver has</source>
<translation>têm um piso de recepção que nenhum receptor tem</translation>
</message>
<message>
<source>have a positive signal, which no received packet has</source>
<translation>têm sinal positivo, o que nenhum pacote recebido tem</translation>
</message>
<message>
<source>have a signal, but name no DAP</source>
<translation>têm sinal, mas não indicam nenhum DAP</translation>
</message>
<message>
<source>have no cost. Fill it in, or filter them out.</source>
<translation>não têm custo. Preencha-o ou filtre-as.</translation>
</message>
<message>
<source>have no pole within {snap:g} m. Move them onto poles, or raise the snap distance.</source>
<translation>não têm poste a até {snap:g} m. Mova-as para postes ou aumente a distância de ajuste.</translation>
</message>
<message>
<source>have no position or distance</source>
<translation>não têm posição nem distância</translation>
</message>
<message>
<source>have no position. Place them, or delete them.</source>
<translation>não têm posição. Posicione-os ou exclua-os.</translation>
</message>
<message>
<source>have no position. Place them, or filter them out.</source>
<translation>não têm posição. Posicione-as ou filtre-as.</translation>
</message>
<message>
<source>holds</source>
<translation>se mantém</translation>
</message>
<message>
<source>inches</source>
<translation>polegadas</translation>
</message>
<message>
<source>is ambiguous</source>
<translation>é ambíguo</translation>
</message>
<message>
<source>is broken</source>
<translation>é quebrada</translation>
</message>
<message>
<source>is empty</source>
<translation>está vazio</translation>
</message>
<message>
<source>is empty in {features}</source>
<translation>está vazio nas {features}</translation>
</message>
<message>
<source>is missed</source>
<translation>não foi atingida</translation>
</message>
<message>
<source>is negative</source>
<translation>é negativo</translation>
</message>
<message>
<source>is not a number</source>
<translation>não é um número</translation>
</message>
<message>
<source>is not a whole number</source>
<translation>não é um número inteiro</translation>
</message>
<message>
<source>is out of reach</source>
<translation>está fora de alcance</translation>
</message>
<message>
<source>is over {limit:g}</source>
<translation>é maior que {limit:g}</translation>
</message>
<message>
<source>is under {limit:g}</source>
<translation>é menor que {limit:g}</translation>
</message>
<message>
<source>it cannot be read as JSON</source>
<translation>não pode ser lido como JSON</translation>
</message>
<message>
<source>it gave no readable answer</source>
<translation>ele não deu uma resposta legível</translation>
</message>
<message>
<source>it has more values than the header has names</source>
<translation>ela tem mais valores do que o cabeçalho tem nomes</translation>
</message>
<message>
<source>it holds text that is not UTF-8</source>
<translation>contém texto que não é UTF-8</translation>
</message>
<message>
<source>it is not a table that you own</source>
<translation>não é uma tabela sua</translation>
</message>
<message>
<source>it ruled out a plan that exists</source>
<translation>ele descartou um plano que existe</translation>
</message>
<message>
<source>it was killed or crashed, with exit code {code}</source>
<translation>ele foi encerrado ou travou, com código de saída {code}</translation>
</message>
<message>
<source>its answer does not meet the requirements</source>
<translation>sua resposta não cumpre os requisitos</translation>
</message>
<message>
<source>its server answered with the error {status}</source>
<translation>o servidor respondeu com o erro {status}</translation>
</message>
<message>
<source>its server did not answer</source>
<translation>o servidor não respondeu</translation>
</message>
<message>
<source>its triggers or its row security would be lost</source>
<translation>seus gatilhos ou sua segurança por linha seriam perdidos</translation>
</message>
<message>
<source>kilometres</source>
<translation>quilômetros</translation>
</message>
<message>
<source>known range</source>
<translation>alcance conhecido</translation>
</message>
<message>
<source>latitude, longitude</source>
<translation>latitude, longitude</translation>
</message>
<message>
<source>lie over 100 km from their DAP, so a position is wrong</source>
<translation>ficam a mais de 100 km do seu DAP, então há uma posição errada</translation>
</message>
<message>
<source>lie {far:,.0f} m or more from their DAP, and all the others within {near:,.0f} m, so a position is probably wrong</source>
<translation>ficam a {far:,.0f} m ou mais do seu DAP, e todas as outras a até {near:,.0f} m, então provavelmente há uma posição errada</translation>
</message>
<message>
<source>load {load}</source>
<translation>carga {load}</translation>
</message>
<message>
<source>longitude, latitude</source>
<translation>longitude, latitude</translation>
</message>
<message>
<source>lower bound {bound:,.10g}</source>
<translation>limite inferior {bound:,.10g}</translation>
</message>
<message>
<source>meter_type: give one name for each meter.</source>
<translation>meter_type: informe um nome para cada medidor.</translation>
</message>
<message>
<source>meter_types: also give meter_type, with a name for each meter.</source>
<translation>meter_types: informe também meter_type, com um nome para cada medidor.</translation>
</message>
<message>
<source>meters</source>
<translation>medidores</translation>
</message>
<message>
<source>meters are unread today</source>
<translation>medidores estão sem leitura hoje</translation>
</message>
<message>
<source>meters left out</source>
<translation>medidores deixados de fora</translation>
</message>
<message>
<source>meters or repeaters</source>
<translation>medidores ou repetidores</translation>
</message>
<message>
<source>meters with fewer DAPs than asked</source>
<translation>medidores com menos DAPs que o pedido</translation>
</message>
<message>
<source>meters with no pole in reach</source>
<translation>medidores sem poste ao alcance</translation>
</message>
<message>
<source>meters with no position</source>
<translation>medidores sem posição</translation>
</message>
<message>
<source>miles</source>
<translation>milhas</translation>
</message>
<message>
<source>millimetres</source>
<translation>milímetros</translation>
</message>
<message>
<source>more than {limit:g}</source>
<translation>mais que {limit:g}</translation>
</message>
<message>
<source>name no DAP, or one that is not among the survey's DAPs</source>
<translation>não indicam um DAP, ou indicam um que não está entre os DAPs medidos</translation>
</message>
<message>
<source>name no meter, or one that is not among the meters</source>
<translation>não indicam nenhum medidor, ou indicam um que não está entre os medidores</translation>
</message>
<message>
<source>no scheduler or no worker answers</source>
<translation>o escalonador ou os workers não respondem</translation>
</message>
<message>
<source>none</source>
<translation>nenhuma</translation>
</message>
<message>
<source>of the customers are expected to be read</source>
<translation>dos clientes devem ser lidos, em média</translation>
</message>
<message>
<source>of the customers are read, with {confidence:g}% confidence</source>
<translation>dos clientes são lidos, com {confidence:g}% de confiança</translation>
</message>
<message>
<source>of the customers have a safe route</source>
<translation>dos clientes têm rota segura</translation>
</message>
<message>
<source>of the customers have safe routes to as many DAPs as were asked for</source>
<translation>dos clientes têm rotas seguras até tantos DAPs quantos foram pedidos</translation>
</message>
<message>
<source>of the customers have the DAPs that were asked for, or all that are in reach</source>
<translation>dos clientes têm os DAPs pedidos, ou todos os que estão ao alcance</translation>
</message>
<message>
<source>on a mast of {height} m</source>
<translation>em um mastro de {height} m</translation>
</message>
<message>
<source>only {found:,} of {written:,} rows arrived</source>
<translation>só {found:,} de {written:,} linhas chegaram</translation>
</message>
<message>
<source>poles</source>
<translation>postes</translation>
</message>
<message>
<source>radio_profile: give a file's path, or what calibrate gave.</source>
<translation>radio_profile: informe o caminho de um arquivo, ou o resultado de calibrate.</translation>
</message>
<message>
<source>readings</source>
<translation>leituras</translation>
</message>
<message>
<source>repeater on pole {pole}</source>
<translation>repetidor no poste {pole}</translation>
</message>
<message>
<source>repeats {ids}</source>
<translation>repete {ids}</translation>
</message>
<message>
<source>row {number}</source>
<translation>linha {number}</translation>
</message>
<message>
<source>rows {ids}</source>
<translation>linhas {ids}</translation>
</message>
<message>
<source>scheduler: give an address, a Dask client or an executor.</source>
<translation>scheduler: informe um endereço, um cliente Dask ou um executor.</translation>
</message>
<message>
<source>see line {line}, column {column}</source>
<translation>veja a linha {line}, coluna {column}</translation>
</message>
<message>
<source>selected features only</source>
<translation>apenas feições selecionadas</translation>
</message>
<message>
<source>surveyed DAPs</source>
<translation>DAPs medidos</translation>
</message>
<message>
<source>the Command Prompt</source>
<translation>um Prompt de Comando</translation>
</message>
<message>
<source>the OSGeo4W Shell, from the Start menu</source>
<translation>um OSGeo4W Shell, aberto pelo menu Iniciar</translation>
</message>
<message>
<source>the poles' CRS</source>
<translation>SRC dos postes</translation>
</message>
<message>
<source>the table “{table}” is missing</source>
<translation>falta a tabela “{table}”</translation>
</message>
<message>
<source>this plan</source>
<translation>este plano</translation>
</message>
<message>
<source>types: a plan has its own. Leave it out.</source>
<translation>types: um plano tem os seus. Omita-o.</translation>
</message>
<message>
<source>types: give the name of one of dap_types for each DAP.</source>
<translation>types: informe, para cada DAP, o nome de um dos dap_types.</translation>
</message>
<message>
<source>unnamed</source>
<translation>sem nome</translation>
</message>
<message>
<source>unread customers are expected to be won</source>
<translation>clientes sem leitura devem ser recuperados, em média</translation>
</message>
<message>
<source>views or other tables depend on it</source>
<translation>visões ou outras tabelas dependem dela</translation>
</message>
<message>
<source>which is not allowed one now</source>
<translation>onde hoje isso não é permitido</translation>
</message>
<message>
<source>yards</source>
<translation>jardas</translation>
</message>
<message>
<source>yes</source>
<translation>sim</translation>
</message>
<message>
<source>{budget} for each group</source>
<translation>{budget} para cada grupo</translation>
</message>
<message>
<source>{cause} This group is left out.</source>
<translation>{cause} Este grupo fica de fora.</translation>
</message>
<message>
<source>{count:,.0f} customers with a safe route</source>
<translation>{count:,.0f} clientes com rota segura</translation>
</message>
<message>
<source>{count:,} DAPs</source>
<translation>{count:,} DAPs</translation>
</message>
<message>
<source>{count:,} DAPs have no position or heard no meter, and are taken to be out of service: {ids}.</source>
<translation>{count:,} DAPs não têm posição ou não ouviram nenhum medidor, e são considerados fora de serviço: {ids}.</translation>
</message>
<message>
<source>{count:,} DAPs of the plan stand where new ones may not. They may stay, but no more are put there.</source>
<translation>{count:,} DAPs do plano estão onde novos não podem ficar. Eles podem permanecer, mas nenhum outro será posto ali.</translation>
</message>
<message>
<source>{count:,} DAPs share a pole with another, and count once. If they were built for different groups, give the plan with its groups (GROUP_FIELD).</source>
<translation>{count:,} DAPs dividem um poste com outro e contam uma só vez. Se foram instalados para grupos diferentes, informe o plano com seus grupos (GROUP_FIELD).</translation>
</message>
<message>
<source>{count:,} cells of the DEM have no data, and block no link.</source>
<translation>{count:,} células do MDE estão sem dados e não bloqueiam nenhum enlace.</translation>
</message>
<message>
<source>{count:,} meters and poles lie off the DEM, or on cells with no data. Their links are not checked for terrain. Use a DEM that covers them.</source>
<translation>{count:,} medidores e postes estão fora do MDE ou em células sem dados. O terreno não é verificado nos seus enlaces. Use um MDE que os cubra.</translation>
</message>
<message>
<source>{count:,} meters are read through another meter, but the second hop of wM-Bus 868 is a repeater. Unless your meters do relay, give them a type that does not (METER_TYPES), and set REPEATER_COST.</source>
<translation>{count:,} medidores são lidos através de outro medidor, mas o segundo salto do wM-Bus 868 é um repetidor. A menos que seus medidores retransmitam, dê a eles um tipo que não retransmite (METER_TYPES) e defina REPEATER_COST.</translation>
</message>
<message>
<source>{count:,} more</source>
<translation>Mais {count:,}</translation>
</message>
<message>
<source>{count:,} of the {total:,} meters in service are unread ({share}). Of those, {spots:,} lie in dead spots, {edge:,} at the network's edge, and {alone:,} alone among good neighbours.</source>
<translation>{count:,} dos {total:,} medidores em serviço não são lidos ({share}). Desses, {spots:,} ficam em zonas de sombra, {edge:,} na borda da rede e {alone:,} isolados entre bons vizinhos.</translation>
</message>
<message>
<source>{count:,} repeaters</source>
<translation>{count:,} repetidores</translation>
</message>
<message>
<source>{count:,} repeaters have no route to a DAP that leaves a hop for a meter, so no meter uses them. If some should, put a DAP nearer to them, or raise MAX_HOPS.</source>
<translation>{count:,} repetidores não têm rota até um DAP que deixe um salto para um medidor, por isso nenhum medidor os usa. Se algum deveria, coloque um DAP mais perto deles ou aumente MAX_HOPS.</translation>
</message>
<message>
<source>{count:,} {devices} would break the duty cycle, which lets each send for {share:g}% of the time.</source>
<translation>{count:,} {devices} violariam o ciclo de trabalho, que permite a cada um transmitir por {share:g}% do tempo.</translation>
</message>
<message>
<source>{cure}. That helps at least {count:,} of them.</source>
<translation>{cure}. Isso ajuda pelo menos {count:,} deles.</translation>
</message>
<message>
<source>{daps} and {repeaters}</source>
<translation>{daps} e {repeaters}</translation>
</message>
<message>
<source>{devices}, with a safe route for {share} of the customers</source>
<translation>{devices}, com rota segura para {share} dos clientes</translation>
</message>
<message>
<source>{direct} and {range_m:,.0f} m between meters, over up to {hops} hops</source>
<translation>{direct} e {range_m:,.0f} m entre medidores, em até {hops} saltos</translation>
</message>
<message>
<source>{distance:,.0f} m from {pole}</source>
<translation>{distance:,.0f} m de {pole}</translation>
</message>
<message>
<source>{expected}, assured {assured}</source>
<translation>{expected}, assegurada {assured}</translation>
</message>
<message>
<source>{first} and {second} ask different questions. Set only one of them.</source>
<translation>{first} e {second} fazem perguntas diferentes. Defina apenas um deles.</translation>
</message>
<message>
<source>{gain} dB more on every link</source>
<translation>Mais {gain} dB em todo enlace</translation>
</message>
<message>
<source>{id} (row)</source>
<translation>{id} (linha)</translation>
</message>
<message>
<source>{id} (surveyed as {surveyed:g} m, planned as {planned:g} m)</source>
<translation>{id} (medido como {surveyed:g} m, planejado como {planned:g} m)</translation>
</message>
<message>
<source>{label} (uncalibrated estimate)</source>
<translation>{label} (estimativa sem calibração)</translation>
</message>
<message>
<source>{least} to {most}</source>
<translation>{least} a {most}</translation>
</message>
<message>
<source>{limit} or more</source>
<translation>{limit} ou mais</translation>
</message>
<message>
<source>{list} takes the place of {single}. Clear one.</source>
<translation>{list} substitui {single}. Apague um deles.</translation>
</message>
<message>
<source>{meters} and {poles} are the same points. Check that you chose the right layers.</source>
<translation>{meters} e {poles} são os mesmos pontos. Confira se você escolheu as camadas certas.</translation>
</message>
<message>
<source>{metres} m away, bearing {degrees}°</source>
<translation>A {metres} m, azimute {degrees}°</translation>
</message>
<message>
<source>{named} and {more:,} more</source>
<translation>{named} e mais {more:,}</translation>
</message>
<message>
<source>{names} has no meaning for {technology}. Clear it, or choose another technology.</source>
<translation>{names} não faz sentido para {technology}. Apague o valor ou escolha outra tecnologia.</translation>
</message>
<message>
<source>{name} ({urban:,} m urban, {rural:,} m rural)</source>
<translation>{name} ({urban:,} m urbano, {rural:,} m rural)</translation>
</message>
<message>
<source>{name} and {other} have different CRSs, and one is a local grid with no place on the Earth. Give both the same CRS.</source>
<translation>{name} e {other} têm SRCs diferentes, e um deles é uma grade local sem posição na Terra. Use o mesmo SRC nas duas camadas.</translation>
</message>
<message>
<source>{name} could not be written to {table}: {cause}. Check your rights there, or write to a GeoPackage.</source>
<translation>Não foi possível gravar {name} em {table}: {cause}. Verifique suas permissões ali, ou grave em um GeoPackage.</translation>
</message>
<message>
<source>{name} could not be written: {cause}. Check the free space, or choose another format, such as GeoPackage.</source>
<translation>Não foi possível gravar {name}: {cause}. Confira o espaço livre ou escolha outro formato, como GeoPackage.</translation>
</message>
<message>
<source>{name} does not hold polygons. “Buffer” makes some.</source>
<translation>A camada {name} não contém polígonos. “Buffer” cria alguns.</translation>
</message>
<message>
<source>{name} exists, but QGIS cannot read it as this kind of layer: it is damaged, or in another format. A table can be given as CSV, XLSX or GeoPackage, and JSON only as GeoJSON.</source>
<translation>{name} existe, mas o QGIS não consegue lê-lo como este tipo de camada: está danificado ou em outro formato. Uma tabela pode ser dada como CSV, XLSX ou GeoPackage, e JSON só como GeoJSON.</translation>
</message>
<message>
<source>{name} had {before:,.10g} customers with a DAP, but does not list each DAP's meters, and now there is room for {after:,.10g}. If the settings are the same, plan again and keep the DAPs in a GeoPackage, which holds that list.</source>
<translation>{name} tinha {before:,.10g} clientes com um DAP, mas não lista os medidores de cada DAP, e agora há lugar para {after:,.10g}. Se as configurações são as mesmas, planeje de novo e guarde os DAPs em um GeoPackage, que mantém essa lista.</translation>
</message>
<message>
<source>{name} has a CRS in feet, but does not say what its heights are in. They are read as metres. If they are feet, multiply them by 0.3048 with the raster calculator.</source>
<translation>{name} tem um SRC em pés, mas não informa a unidade das altitudes. Elas são lidas como metros. Se forem pés, multiplique-as por 0,3048 com a calculadora raster.</translation>
</message>
<message>
<source>{name} has a local CRS with unknown units. Set one in metres or feet with “Assign projection”.</source>
<translation>A camada {name} tem um SRC local com unidade desconhecida. Defina um em metros ou pés com “Atribuir projeção”.</translation>
</message>
<message>
<source>{name} has garbled letters. Set its encoding under Layer Properties → Source, or save the file as “CSV UTF-8”.</source>
<translation>A camada {name} tem letras corrompidas. Defina a codificação em Propriedades da camada → Fonte, ou salve o arquivo como “CSV UTF-8”.</translation>
</message>
<message>
<source>{name} has more than the {most:,} rows that a sheet holds. Save it as a GeoPackage or as CSV.</source>
<translation>{name} tem mais do que as {most:,} linhas que cabem em uma planilha. Salve como GeoPackage ou CSV.</translation>
</message>
<message>
<source>{name} has no CRS, so its distances are unknown. Set the true one with “Assign projection”.</source>
<translation>A camada {name} não tem SRC, então suas distâncias são desconhecidas. Defina o correto com “Atribuir projeção”.</translation>
</message>
<message>
<source>{name} has no field “{field}”. Its fields are: {fields}.</source>
<translation>A camada {name} não tem o campo “{field}”. Seus campos são: {fields}.</translation>
</message>
<message>
<source>{name} has no geometry, and no columns that are plainly longitude and latitude. Its columns are: {fields}. Coordinates such as X and Y need a CRS: run “Create points layer from table”, choose the CRS there, and use its result.</source>
<translation>A camada {name} não tem geometria, nem colunas que sejam claramente longitude e latitude. Suas colunas são: {fields}. Coordenadas como X e Y precisam de um SRC: execute “Criar camada de pontos a partir de uma tabela”, escolha o SRC ali e use o resultado.</translation>
</message>
<message>
<source>{name} has no geometry: “{column}” is read as WKT in {crs}.</source>
<translation>{name} não tem geometria: “{column}” é lida como WKT em {crs}.</translation>
</message>
<message>
<source>{name} has no geometry: “{column}” is read as {order} in EPSG:4326.</source>
<translation>{name} não tem geometria: “{column}” é lida como {order} em EPSG:4326.</translation>
</message>
<message>
<source>{name} has no geometry: “{lon}” and “{lat}” are read as longitude and latitude in EPSG:4326.</source>
<translation>A camada {name} não tem geometria: “{lon}” e “{lat}” são lidas como longitude e latitude em EPSG:4326.</translation>
</message>
<message>
<source>{name} has no grid of heights. Save it as a GeoTIFF.</source>
<translation>A camada {name} não tem uma grade de altitudes. Salve-a como GeoTIFF.</translation>
</message>
<message>
<source>{name} has no lost packets, so it is an export. Set SURVEY_KIND to one of those.</source>
<translation>{name} não tem pacotes perdidos, portanto é uma exportação. Defina SURVEY_KIND como uma delas.</translation>
</message>
<message>
<source>{name} has no meaning with {goal}, which already counts every DAP that a meter might reach. Clear one of them.</source>
<translation>{name} não faz sentido com {goal}, que já conta todos os DAPs que um medidor poderia alcançar. Limpe um deles.</translation>
</message>
<message>
<source>{name} has no readings. Check the file and its filter.</source>
<translation>{name} não tem leituras. Verifique o arquivo e o seu filtro.</translation>
</message>
<message>
<source>{name} has no rows. Add a type, or clear the input.</source>
<translation>A tabela {name} não tem linhas. Acrescente um tipo ou deixe a entrada vazia.</translation>
</message>
<message>
<source>{name} has no table “{table}”.</source>
<translation>{name} não tem a tabela “{table}”.</translation>
</message>
<message>
<source>{name} has none among the meters. Check its CRS.</source>
<translation>A camada {name} não tem feições entre os medidores. Confira seu SRC.</translation>
</message>
<message>
<source>{name} has only {count} received readings, so the fit is uncertain. Aim for {enough} or more.</source>
<translation>{name} tem só {count} leituras recebidas, então o ajuste é incerto. Procure ter {enough} ou mais.</translation>
</message>
<message>
<source>{name} has several DAPs. Set SURVEY_DAP_ID and READING_DAP_FIELD, to say which one each reading is of.</source>
<translation>{name} tem vários DAPs. Defina SURVEY_DAP_ID e READING_DAP_FIELD para indicar de qual deles é cada leitura.</translation>
</message>
<message>
<source>{name} has several layers or sheets. “{read}” is read, and not {others}. To use another, add it to the project and choose it there.</source>
<translation>{name} tem várias camadas ou planilhas. É lida “{read}”, e não {others}. Para usar outra, adicione-a ao projeto e escolha-a ali.</translation>
</message>
<message>
<source>{name} has several positions: {columns}.</source>
<translation>{name} tem várias posições: {columns}.</translation>
</message>
<message>
<source>{name} has {count} received readings, not counting repeats of one spot, and a calibration needs at least {least}. Survey more places, and check the sensitivity.</source>
<translation>{name} tem {count} leituras recebidas, sem contar repetições do mesmo local, e uma calibração precisa de ao menos {least}. Meça mais locais e confira a sensibilidade.</translation>
</message>
<message>
<source>{name} holds lines or polygons, not points. Make points first: “Centroids” or “Point on surface” for polygons, “Points along geometry” or “Extract vertices” for lines.</source>
<translation>A camada {name} contém linhas ou polígonos, não pontos. Gere pontos antes: “Centroides” ou “Ponto na superfície” para polígonos, “Pontos ao longo da geometria” ou “Extrair vértices” para linhas.</translation>
</message>
<message>
<source>{name} holds {count:,} of {total:,} poles.</source>
<translation>A camada {name} contém {count:,} de {total:,} postes.</translation>
</message>
<message>
<source>{name} is a colour picture, and holds no heights. Choose a raster with one band of heights, such as an SRTM or a lidar GeoTIFF.</source>
<translation>{name} é uma imagem colorida e não contém altitudes. Escolha um raster com uma banda de altitudes, como um GeoTIFF do SRTM ou de lidar.</translation>
</message>
<message>
<source>{name} is empty, but must be a number.</source>
<translation>{name} está vazio, mas deve ser um número.</translation>
</message>
<message>
<source>{name} is empty, so no meter can have a safe route.</source>
<translation>{name} está vazio, por isso nenhum medidor pode ter rota segura.</translation>
</message>
<message>
<source>{name} is empty, so the outputs are empty too.</source>
<translation>A camada {name} está vazia, então as saídas também estão.</translation>
</message>
<message>
<source>{name} is empty. Add the DAP that was surveyed.</source>
<translation>{name} está vazia. Acrescente o DAP que foi medido.</translation>
</message>
<message>
<source>{name} is for {protocol}, and has no meaning for {radio}. Clear it, or choose another technology.</source>
<translation>{name} é para {protocol} e não faz sentido para {radio}. Limpe-o ou escolha outra tecnologia.</translation>
</message>
<message>
<source>{name} is not in Unicode, so it is read as Windows-1252. If accents look wrong, save it as “CSV UTF-8”.</source>
<translation>A tabela {name} não está em Unicode, então é lida como Windows-1252. Se os acentos saírem errados, salve-a como “CSV UTF-8”.</translation>
</message>
<message>
<source>{name} is very fine, so only every {step}th cell is read.</source>
<translation>A camada {name} é muito detalhada, então só uma a cada {step} células é lida.</translation>
</message>
<message>
<source>{name} is worked out again, so adding or deleting its rows changes nothing.</source>
<translation>{name} é recalculada, por isso adicionar ou excluir as suas linhas não muda nada.</translation>
</message>
<message>
<source>{name} is {value:g}, but must be {need}.</source>
<translation>{name} é {value:g}, mas deve ser {need}.</translation>
</message>
<message>
<source>{name} is {value}, but must be a number.</source>
<translation>{name} é {value}, mas deve ser um número.</translation>
</message>
<message>
<source>{name} is “{label}”</source>
<translation>{name} é “{label}”</translation>
</message>
<message>
<source>{name} looks like a head-end's export, which leaves out the DAPs that did not hear. Read as packets, it gives far too long a range. Set SURVEY_KIND to “best” if it has each meter's best DAP, or to “heard” if it has every DAP that heard: it looks like “{kind}”.</source>
<translation>{name} parece uma exportação do sistema central, que omite os DAPs que não ouviram. Lida como pacotes, ela dá um alcance longo demais. Defina SURVEY_KIND como “best” se ela traz o melhor DAP de cada medidor, ou como “heard” se traz todos os DAPs que ouviram: parece ser “{kind}”.</translation>
</message>
<message>
<source>{name} looks like a hillshade, with values from 0 to 255, and a hillshade holds no heights. If it is one, choose the DEM that it was made from.</source>
<translation>{name} parece um relevo sombreado, com valores de 0 a 255, e um relevo sombreado não contém altitudes. Se for o caso, escolha o MDE de que ele foi feito.</translation>
</message>
<message>
<source>{name} names DAP types, but DAP_TYPES is not set. Every DAP gets the plain radio.</source>
<translation>{name} cita tipos de DAP, mas DAP_TYPES não foi definido. Todo DAP recebe o rádio comum.</translation>
</message>
<message>
<source>{name} needs heights: choose BUILDING_HEIGHT_FIELD.</source>
<translation>A camada {name} precisa de alturas: escolha BUILDING_HEIGHT_FIELD.</translation>
</message>
<message>
<source>{name} was not found, or could not be reached. Check the file's path, or the connection and your password.</source>
<translation>{name} não foi encontrado, ou não pôde ser acessado. Verifique o caminho do arquivo, ou a conexão e sua senha.</translation>
</message>
<message>
<source>{name}: READ_FIELD says of no meter whether it is read.</source>
<translation>{name}: READ_FIELD não diz de nenhum medidor se ele é lido.</translation>
</message>
<message>
<source>{name}: give an n × 2 array of numbers, x or longitude first.</source>
<translation>{name}: informe uma matriz n × 2 de números, com x ou longitude primeiro.</translation>
</message>
<message>
<source>{name}: give one number of {least:g} or more, or {count} of them.</source>
<translation>{name}: informe um número maior ou igual a {least:g}, ou {count} deles.</translation>
</message>
<message>
<source>{name}: give one value for each reading.</source>
<translation>{name}: informe um valor para cada leitura.</translation>
</message>
<message>
<source>{name}: going by its name, the field “{field}” is read as {unit}. If it holds metres, rename it.</source>
<translation>{name}: pelo nome, o campo “{field}” é lido em {unit}. Se ele contém metros, renomeie-o.</translation>
</message>
<message>
<source>{name}: going by its name, the values of “{field}” are in the hemisphere {letter}, with or without a minus sign. If they are not, rename it.</source>
<translation>{name}: pelo nome, os valores de “{field}” ficam no hemisfério {letter}, com ou sem sinal de menos. Se não ficam, renomeie o campo.</translation>
</message>
<message>
<source>{name}: hardly any meter has a second DAP, though many are in reach of several. If it has each meter's best DAP only, set SURVEY_KIND to “best”.</source>
<translation>{name}: quase nenhum medidor tem um segundo DAP, embora muitos estejam ao alcance de vários. Se há só o melhor DAP de cada medidor, defina SURVEY_KIND como “best”.</translation>
</message>
<message>
<source>{name}: heights are converted to metres, × {factor:.6g}.</source>
<translation>{name}: as altitudes são convertidas para metros, × {factor:.6g}.</translation>
</message>
<message>
<source>{name}: most signals are positive, but received power in dBm is negative, such as -97. If the sign was dropped, multiply the field by -1. A path loss, a percentage or another index must be converted to dBm first.</source>
<translation>{name}: a maioria dos sinais é positiva, mas a potência recebida em dBm é negativa, como -97. Se o sinal de menos foi omitido, multiplique o campo por -1. Uma perda de percurso, uma porcentagem ou outro índice precisa antes ser convertido em dBm.</translation>
</message>
<message>
<source>{name}: nearly all links are under {far:.2g} m long. If the distances are in kilometres or miles, end their field's name with _km or _mi. Otherwise check the CRS.</source>
<translation>{name}: quase todos os enlaces têm menos de {far:.2g} m. Se as distâncias estão em quilômetros ou milhas, termine o nome do campo com _km ou _mi. Caso contrário, verifique o SRC.</translation>
</message>
<message>
<source>{name}: no meter is known to be unheard. If those that were never heard are missing, the range comes out too long. Set METERS, or add them with an empty signal.</source>
<translation>{name}: nenhum medidor consta como não ouvido. Se faltam os que nunca foram ouvidos, o alcance sai longo demais. Defina METERS, ou acrescente-os com o sinal vazio.</translation>
</message>
<message>
<source>{name}: no packet is marked as lost. If the places where nothing was heard are missing, the range comes out far too long. Add them, with an empty signal.</source>
<translation>{name}: nenhum pacote está marcado como perdido. Se faltam os locais onde nada foi ouvido, o alcance sai longo demais. Acrescente-os, com o sinal vazio.</translation>
</message>
<message>
<source>{name}: no reading has a signal above the sensitivity, a known meter and a known DAP. Check the fields that you chose, and the sensitivity.</source>
<translation>{name}: nenhuma leitura tem um sinal acima da sensibilidade, um medidor conhecido e um DAP conhecido. Confira os campos escolhidos e a sensibilidade.</translation>
</message>
<message>
<source>{name}: packets were lost, yet every signal is at least {margin:.0f} dB above the sensitivity.</source>
<translation>{name}: houve pacotes perdidos, mas todos os sinais estão ao menos {margin:.0f} dB acima da sensibilidade.</translation>
</message>
<message>
<source>{name}: range (m)</source>
<translation>{name}: alcance (m)</translation>
</message>
<message>
<source>{name}: read {columns:,} × {rows:,} cells.</source>
<translation>{name}: {columns:,} × {rows:,} células lidas.</translation>
</message>
<message>
<source>{name}: row {row} below the header cannot be read: {cause}. Put quotes around values that hold the separator, or save the file again from a spreadsheet.</source>
<translation>{name}: a linha {row} abaixo do cabeçalho não pode ser lida: {cause}. Ponha entre aspas os valores que contêm o separador, ou salve o arquivo de novo em uma planilha.</translation>
</message>
<message>
<source>{name}: rows {rows} below the header have too many or too few values, or a stray quote.</source>
<translation>{name}: as linhas {rows} abaixo do cabeçalho têm valores a mais ou a menos, ou aspas soltas.</translation>
</message>
<message>
<source>{name}: some floors are not between -200 and 0. Give them in dBm, such as -107, or leave them empty.</source>
<translation>{name}: alguns pisos de recepção não estão entre -200 e 0. Informe-os em dBm, como -107, ou deixe-os vazios.</translation>
</message>
<message>
<source>{name}: some rows were added or edited, and have no “{field}” of their own. They are used, with new ids: {cells}.</source>
<translation>{name}: algumas linhas foram adicionadas ou editadas e não têm um “{field}” próprio. Elas são usadas, com novos ids: {cells}.</translation>
</message>
<message>
<source>{name}: some values of the field “{field}” cannot stay: {cells}.</source>
<translation>{name}: alguns valores do campo “{field}” não podem ser mantidos: {cells}.</translation>
</message>
<message>
<source>{name}: the CRS is in degrees, but {count:,} points, such as ({x:.10g}, {y:.10g}), are not a longitude and a latitude. {cure}</source>
<translation>{name}: o SRC é em graus, mas {count:,} pontos, como ({x:.10g}; {y:.10g}), não são longitude e latitude. {cure}</translation>
</message>
<message>
<source>{name}: the CRS is projected, but the coordinates, such as ({x:.10g}, {y:.10g}), look like degrees. Set the true CRS with “Assign projection”.</source>
<translation>{name}: o SRC é projetado, mas as coordenadas, como ({x:.10g}; {y:.10g}), parecem graus. Defina o SRC correto com “Atribuir projeção”.</translation>
</message>
<message>
<source>{name}: the DAPs of poles {poles} were moved. They get new ids, and lose their old poles' attributes.</source>
<translation>{name}: os DAPs dos postes {poles} foram movidos. Eles recebem novos ids e perdem os atributos dos postes antigos.</translation>
</message>
<message>
<source>{name}: the added field “{field}” is not kept, nor its values: {cells}. Only the DAPs, repeaters, meters and poles keep fields of your own.</source>
<translation>{name}: o campo adicionado “{field}” não é mantido, nem os seus valores: {cells}. Só os DAPs, os repetidores, os medidores e os postes mantêm os campos que você adiciona.</translation>
</message>
<message>
<source>{name}: the column “{column}” does not hold longitudes and latitudes. Load the file with “Add Delimited Text Layer”, and choose the CRS there.</source>
<translation>{name}: a coluna “{column}” não contém longitudes e latitudes. Carregue o arquivo com “Adicionar camada de texto delimitado” e escolha o SRC ali.</translation>
</message>
<message>
<source>{name}: the column “{column}” has no one known SRID. Load the file with “Add Delimited Text Layer”, and choose the CRS there.</source>
<translation>{name}: a coluna “{column}” não tem um único SRID conhecido. Carregue o arquivo com “Adicionar camada de texto delimitado” e escolha o SRC ali.</translation>
</message>
<message>
<source>{name}: the column “{column}” is not WKT in {features}. Correct it, or filter them out.</source>
<translation>{name}: a coluna “{column}” não é WKT nas {features}. Corrija-a, ou filtre-as.</translation>
</message>
<message>
<source>{name}: the column “{field}” is cut to the {most:,} characters that a cell holds, in {rows}. A GeoPackage keeps it whole.</source>
<translation>{name}: a coluna “{field}” foi cortada nos {most:,} caracteres que cabem em uma célula, em {rows}. Um GeoPackage a mantém inteira.</translation>
</message>
<message>
<source>{name}: the columns {unused} are not used. Those that count are {known}.</source>
<translation>{name}: as colunas {unused} não são usadas. As que contam são {known}.</translation>
</message>
<message>
<source>{name}: the dap_type {names} is not among the DAP types. Add it there, or clear it.</source>
<translation>{name}: o dap_type {names} não está entre os tipos de DAP. Inclua-o lá ou apague o valor.</translation>
</message>
<message>
<source>{name}: the field “{field}” has {count:,} values that are no SNR in dB: {values}.</source>
<translation>{name}: o campo “{field}” tem {count:,} valores que não são uma SNR em dB: {values}.</translation>
</message>
<message>
<source>{name}: the field “{field}” is empty in {features}, so the median of the others, {usual:,.10g}, is used. Type another value there if that is wrong.</source>
<translation>{name}: o campo “{field}” está vazio nas {features}, por isso é usada a mediana das outras, {usual:,.10g}. Digite outro valor ali se isso estiver errado.</translation>
</message>
<message>
<source>{name}: the field “{field}” is empty, so weak signals seem too strong.</source>
<translation>{name}: o campo “{field}” está vazio, então os sinais fracos parecem fortes demais.</translation>
</message>
<message>
<source>{name}: the field “{field}” is neither yes nor no for {cells}. Write yes or no, or leave it empty.</source>
<translation>{name}: o campo “{field}” não é sim nem não em {cells}. Escreva sim ou não, ou deixe-o vazio.</translation>
</message>
<message>
<source>{name}: the field “{field}” is worked out again, so what was typed into it is not kept: {cells}.</source>
<translation>{name}: o campo “{field}” é recalculado, por isso o que foi digitado nele não é mantido: {cells}.</translation>
</message>
<message>
<source>{name}: the field “{field}” names {kind} that are not in {other}: {ids}. The ids there are like {known}.</source>
<translation>{name}: o campo “{field}” indica {kind} que não estão em {other}: {ids}. Os ids ali são como {known}.</translation>
</message>
<message>
<source>{name}: the field “{field}” of some rows replaces another value that their poles had: {cells}.</source>
<translation>{name}: o campo “{field}” de algumas linhas substitui outro valor que os seus postes tinham: {cells}.</translation>
</message>
<message>
<source>{name}: the field “{field}” {cause} in {features}. {cure}</source>
<translation>{name}: o campo “{field}” {cause} nas {features}. {cure}</translation>
</message>
<message>
<source>{name}: the id field “{field}” {cause}. {cure}</source>
<translation>{name}: o campo de id “{field}” {cause}. {cure}</translation>
</message>
<message>
<source>{name}: the meter types {unknown} are not known. Add them to METER_TYPES, or calibrate them. The known types are {known}; an empty value is the usual meter.</source>
<translation>{name}: os tipos de medidor {unknown} não são conhecidos. Acrescente-os a METER_TYPES, ou calibre-os. Os tipos conhecidos são {known}; um valor vazio é o medidor comum.</translation>
</message>
<message>
<source>{name}: the readings are all at about one distance, {near:,.0f} to {far:,.0f} m, which cannot show how the signal falls. Add nearer and further ones.</source>
<translation>{name}: as leituras estão todas quase à mesma distância, de {near:,.0f} a {far:,.0f} m, o que não mostra como o sinal cai. Acrescente outras, mais perto e mais longe.</translation>
</message>
<message>
<source>{name}: the readings are spread over too many meter types ({count:,}): {names}. Check METER_TYPE_FIELD, or join types that are alike.</source>
<translation>{name}: as leituras se dividem em tipos de medidor demais ({count:,}): {names}. Verifique METER_TYPE_FIELD, ou junte os tipos parecidos.</translation>
</message>
<message>
<source>{name}: the signal does not fall with distance. Check the positions, the DAP of each reading and the signal field, and include the lost packets.</source>
<translation>{name}: o sinal não cai com a distância. Confira as posições, o DAP de cada leitura e o campo de sinal, e inclua os pacotes perdidos.</translation>
</message>
<message>
<source>{name}: the signals, of up to {most:g}, look like path losses in dB, and not like received power in dBm, such as -97. Choose the field of received power, or make one: the transmit power in dBm, plus the antenna gains, less the path loss.</source>
<translation>{name}: os sinais, de até {most:g}, parecem perdas de percurso em dB, e não potência recebida em dBm, como -97. Escolha o campo da potência recebida, ou crie um: a potência de transmissão em dBm, mais os ganhos das antenas, menos a perda de percurso.</translation>
</message>
<message>
<source>{name}: what was typed into these rows is not used, or not all of it: {cells}. To change such a setting, plan again.</source>
<translation>{name}: o que foi digitado nestas linhas não é usado, ou só em parte: {cells}. Para mudar uma configuração dessas, planeje de novo.</translation>
</message>
<message>
<source>{name}: with no METER_ID, the readings are taken to name the meters by their row.</source>
<translation>{name}: sem METER_ID, entende-se que as leituras indicam os medidores pelo número da linha.</translation>
</message>
<message>
<source>{name}: {added:,} added, {moved:,} moved and {deleted:,} deleted.</source>
<translation>{name}: adicionados: {added:,}; movidos: {moved:,}; excluídos: {deleted:,}.</translation>
</message>
<message>
<source>{name}: {count:,} devices of the running network were moved or deleted, and the head-end does not tell what would be read without them. Put them back, or empty the meters' field “was_read” to see the model's estimate.</source>
<translation>{name}: {count:,} dispositivos da rede em operação foram movidos ou excluídos, e o sistema central não diz o que seria lido sem eles. Recoloque-os, ou esvazie o campo “was_read” dos medidores para ver a estimativa do modelo.</translation>
</message>
<message>
<source>{name}: {count:,} have no height, and block nothing.</source>
<translation>{name}: {count:,} não têm altura e não bloqueiam nada.</translation>
</message>
<message>
<source>{name}: {count:,} have no position, and take no part.</source>
<translation>{name}: {count:,} não têm posição e não participam.</translation>
</message>
<message>
<source>{name}: {count:,} meters have no position, or lie over 100 km from every DAP: {ids}.</source>
<translation>{name}: {count:,} medidores não têm posição, ou ficam a mais de 100 km de todos os DAPs: {ids}.</translation>
</message>
<message>
<source>{name}: {count:,} meters were never heard, though they are near a DAP. They shorten the range. Was the export cut short? If they are not in service, or their ids differ, leave them out.</source>
<translation>{name}: {count:,} medidores nunca foram ouvidos, embora estejam perto de um DAP. Eles encurtam o alcance. A exportação foi cortada antes do fim? Se não estão em serviço, ou se seus ids diferem, deixe-os de fora.</translation>
</message>
<message>
<source>{name}: {count:,} meters, {customers} customers, {share} with a safe route.</source>
<translation>{name}: {count:,} medidores, {customers} clientes, {share} com rota segura.</translation>
</message>
<message>
<source>{name}: {count:,} of its {total:,} points share very few spots ({spots:,}), as if each had its district's centre.</source>
<translation>{name}: {count:,} dos seus {total:,} pontos ocupam pouquíssimas posições ({spots:,}), como se cada um tivesse o centro do seu bairro.</translation>
</message>
<message>
<source>{name}: {count:,} of its {total:,} rows name no meter of {meters}: {ids}.</source>
<translation>{name}: {count:,} das suas {total:,} linhas não nomeiam nenhum medidor de {meters}: {ids}.</translation>
</message>
<message>
<source>{name}: {count:,} points, such as ({x:.10g}, {y:.10g}), lie outside their CRS. Correct them, or set the true CRS with “Assign projection”.</source>
<translation>{name}: {count:,} pontos, como ({x:.10g}; {y:.10g}), estão fora do seu SRC. Corrija-os ou defina o SRC correto com “Atribuir projeção”.</translation>
</message>
<message>
<source>{name}: {count:,} readings are of a DAP whose position is not known: rows {features}. They show only that their meter was heard. Add it to the DAPs.</source>
<translation>{name}: {count:,} leituras são de um DAP de posição desconhecida: linhas {features}. Elas mostram só que o medidor foi ouvido. Acrescente-o aos DAPs.</translation>
</message>
<message>
<source>{name}: {count:,} readings of {marks} dBm are taken to be lost packets.</source>
<translation>{name}: {count:,} leituras de {marks} dBm são tomadas como pacotes perdidos.</translation>
</message>
<message>
<source>{name}: {count:,} readings repeat a spot. Each spot counts as {most} at most.</source>
<translation>{name}: {count:,} leituras repetem um local. Cada local conta no máximo como {most}.</translation>
</message>
<message>
<source>{name}: {count:,} readings {cause}: rows {features}.</source>
<translation>{name}: {count:,} leituras {cause}: linhas {features}.</translation>
</message>
<message>
<source>{name}: {count:,} received signals are under the sensitivity, and count as lost.</source>
<translation>{name}: {count:,} sinais recebidos estão abaixo da sensibilidade e contam como perdidos.</translation>
</message>
<message>
<source>{name}: {count:,} repeat the position of another. Each counts as a site, so two DAPs on one spot count as redundancy 2.</source>
<translation>{name}: {count:,} repetem a posição de outro. Cada um conta como um local, então dois DAPs no mesmo ponto contam como redundância 2.</translation>
</message>
<message>
<source>{name}: {count:,} rows have a {field} that is not in {layer}: {ids}.</source>
<translation>{name}: {count:,} linhas têm um {field} que não está em {layer}: {ids}.</translation>
</message>
<message>
<source>{name}: {features} are not at a longitude and a latitude. Correct their coordinates, or filter them out.</source>
<translation>{name}: as {features} não estão em uma longitude e uma latitude. Corrija suas coordenadas, ou filtre-as.</translation>
</message>
<message>
<source>{name}: {features} are not at the pole that their pole_id names. Each gets the pole where it stands.</source>
<translation>{name}: as {features} não estão no poste que seu pole_id indica. Cada uma fica com o poste onde está.</translation>
</message>
<message>
<source>{name}: {features} have invalid shapes, and are skipped as your settings ask.</source>
<translation>{name}: {features} têm geometrias inválidas e são ignoradas, como pedem suas configurações.</translation>
</message>
<message>
<source>{name}: {features} have no cost, so the median of the others, {cost:,.10g}, is used. Fill it in for a true total.</source>
<translation>{name}: as {features} não têm custo, por isso é usada a mediana das outras, {cost:,.10g}. Preencha-o para ter um total verdadeiro.</translation>
</message>
<message>
<source>{name}: {features} lie at (0, 0), far from the rest. Their positions are probably missing.</source>
<translation>{name}: as {features} estão em (0, 0), longe das demais. Provavelmente faltam suas posições.</translation>
</message>
<message>
<source>{name}: {features} lie over 100 km from every meter, so they serve none.</source>
<translation>{name}: {features} ficam a mais de 100 km de todos os medidores, então não atendem nenhum.</translation>
</message>
<message>
<source>{name}: {features} were added with no group, so they may use no group's DAP. Type theirs into the field “group”.</source>
<translation>{name}: as {features} foram adicionadas sem grupo, por isso não podem usar o DAP de nenhum grupo. Digite o grupo delas no campo “group”.</translation>
</message>
<message>
<source>{name}: “{lon}” and “{lat}” hold values such as ({x:.10g}, {y:.10g}), which are not a longitude and a latitude.</source>
<translation>{name}: “{lon}” e “{lat}” contêm valores como ({x:.10g}, {y:.10g}), que não são uma longitude e uma latitude.</translation>
</message>
<message>
<source>{name}: “{word}” is not a number. Write plain numbers with no thousands marks, as in 500, 1000, 2500.5</source>
<translation>{name}: “{word}” não é um número. Escreva números simples, sem separador de milhar e com ponto decimal, como em 500, 1000, 2500.5</translation>
</message>
<message>
<source>{path} has edits that are not saved. Save them first.</source>
<translation>{path} tem edições não salvas. Salve-as primeiro.</translation>
</message>
<message>
<source>{path} is damaged, or is no GeoPackage ({cause}).</source>
<translation>{path} está danificado, ou não é um GeoPackage ({cause}).</translation>
</message>
<message>
<source>{path} is damaged, or is no radio profile ({cause}).</source>
<translation>{path} está danificado ou não é um perfil de rádio ({cause}).</translation>
</message>
<message>
<source>{path} is far too large to be a radio profile.</source>
<translation>{path} é grande demais para ser um perfil de rádio.</translation>
</message>
<message>
<source>{path} is not a plan file.</source>
<translation>{path} não é um arquivo de plano.</translation>
</message>
<message>
<source>{path} is not a radio profile.</source>
<translation>{path} não é um perfil de rádio.</translation>
</message>
<message>
<source>{path} was changed after the panel opened it. Save yours as a variant.</source>
<translation>{path} foi alterado depois que o painel o abriu. Salve o seu como uma variante.</translation>
</message>
<message>
<source>{plan} and an expected read rate of {rate}</source>
<translation>{plan} e uma taxa de leitura esperada de {rate}</translation>
</message>
<message>
<source>{plan}, at a cost of {cost}</source>
<translation>{plan}, a um custo de {cost}</translation>
</message>
<message>
<source>{radio} has no SF{factor}, so it carries no PAYLOAD there.</source>
<translation>{radio} não tem SF{factor}, por isso não leva nenhum PAYLOAD nele.</translation>
</message>
<message>
<source>{range_m:,.0f} m from a DAP</source>
<translation>{range_m:,.0f} m a partir de um DAP</translation>
</message>
<message>
<source>{region} allows {power:g} dBm EIRP, which includes the meter's antenna.</source>
<translation>{region} permite {power:g} dBm EIRP, o que inclui a antena do medidor.</translation>
</message>
<message>
<source>{seconds:.1f} s: best plan {cost:,.10g}</source>
<translation>{seconds:.1f} s: melhor plano {cost:,.10g}</translation>
</message>
<message>
<source>{share} arrive</source>
<translation>{share} chegam</translation>
</message>
<message>
<source>{technology} allows no more hops than {most}, so more are not compared.</source>
<translation>{technology} não permite mais saltos que {most}, por isso não se comparam mais.</translation>
</message>
<message>
<source>{technology} has no sensitivity. Choose the survey's technology, or set SENSITIVITY or FLOOR_FIELD to the weakest signal that could be heard.</source>
<translation>{technology} não tem sensibilidade. Escolha a tecnologia do levantamento ou defina SENSITIVITY ou FLOOR_FIELD como o sinal mais fraco que podia ser ouvido.</translation>
</message>
<message>
<source>{technology} has no sensitivity: clear it, or choose another technology.</source>
<translation>{technology} não tem sensibilidade: apague-a ou escolha outra tecnologia.</translation>
</message>
<message>
<source>{value:.1f} dB (not fitted)</source>
<translation>{value:.1f} dB (sem ajuste)</translation>
</message>
<message>
<source>{value} (by the radio model)</source>
<translation>{value} (pelo modelo de rádio)</translation>
</message>
<message>
<source>{value} (the radio's own)</source>
<translation>{value} (o do próprio rádio)</translation>
</message>
<message>
<source>“{crs}” is not a usable CRS. Give a code such as EPSG:4326.</source>
<translation>“{crs}” não é um SRC utilizável. Informe um código como EPSG:4326.</translation>
</message>
<message>
<source>“{label}” allows {count:,} of {total:,} poles.</source>
<translation>“{label}” permite {count:,} de {total:,} postes.</translation>
</message>
<message>
<source>“{label}” fails for {features}: {cause}. Correct the expression or the value.</source>
<translation>“{label}” falha para {features}: {cause}. Corrija a expressão ou o valor.</translation>
</message>
<message>
<source>“{label}” is neither true nor false for {features}, where a value is empty. They get no new DAP or repeater.</source>
<translation>“{label}” não é verdadeiro nem falso para {features}, onde há um valor vazio. Eles não recebem DAP nem repetidor novo.</translation>
</message>
<message>
<source>“{label}” is no valid expression: {cause}. Write it with the ε button beside it.</source>
<translation>“{label}” não é uma expressão válida: {cause}. Escreva-a com o botão ε ao lado.</translation>
</message>
<message>
<source>“{label}” names the field “{field}”, which {name} lacks. Its fields are: {fields}. Put text in single quotes, as in 'wood'.</source>
<translation>“{label}” cita o campo “{field}”, que {name} não tem. Seus campos são: {fields}. Ponha textos entre aspas simples, como em 'madeira'.</translation>
</message>
<message>
<source>“{name}” has an impossible value.</source>
<translation>“{name}” tem um valor impossível.</translation>
</message>
<message>
<source>“{name}” is a GeoPackage. End its name in .gpkg.</source>
<translation>“{name}” é um GeoPackage. Termine o nome em .gpkg.</translation>
</message>
<message>
<source>“{name}” is missing.</source>
<translation>Falta “{name}”.</translation>
</message>
<message>
<source>“{name}” is not a name that a profile has.</source>
<translation>“{name}” não é um nome que exista em um perfil.</translation>
</message>
<message>
<source>“{types}” is set, but no meter has a type. Choose “{field}” too, or clear the table.</source>
<translation>“{types}” está definido, mas nenhum medidor tem tipo. Escolha também “{field}”, ou limpe a tabela.</translation>
</message>
<message>
<source>“{value}” is not a known {setting}. Choose one of: {names}.</source>
<translation>“{value}” não é um valor conhecido de {setting}. Escolha entre: {names}.</translation>
</message>
<message>
<source>… and {count:,} more, in the layers.</source>
<translation>… e mais {count:,}, nas camadas.</translation>
</message>
</context>
</TS>